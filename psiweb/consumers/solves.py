from django.contrib.auth.models import User

from psiweb.api.solves import describe_solve
from psiweb.consumers.base import Message, RowConsumer
from services.solves.models import Solve
from services.solves.selectors import get_solve


class SolveConsumer(RowConsumer):
    model = Solve
    is_shared = True

    def describe(self, user: User, pk: int) -> Message:
        return describe_solve(user, get_solve(user=user, pk=pk))
