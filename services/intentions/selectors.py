from django.contrib.auth.models import User
from django.db.models import QuerySet

from services.errors import found
from services.intentions.models import Intention
from services.teams.rules import SEE_PLANS, teams_where


def visible_intentions(*, user: User) -> QuerySet[Intention]:
    return Intention.objects.filter(team__in=teams_where(user, SEE_PLANS)).defer("document")


def get_intention(*, user: User, pk: int) -> Intention:
    return found(visible_intentions(user=user), pk=pk)
