from django.contrib.auth.models import User

from psiweb.api.requests import describe_request
from psiweb.consumers.base import Message, RowConsumer
from services.offers.models import PathRequest
from services.offers.selectors import get_request


class RequestConsumer(RowConsumer):
    model = PathRequest

    def describe(self, user: User, pk: int) -> Message:
        return describe_request(user, get_request(user=user, pk=pk))
