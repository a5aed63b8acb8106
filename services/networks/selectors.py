from django.contrib.auth.models import User
from django.db.models import QuerySet

from services.errors import found
from services.networks.models import Network
from services.teams.rules import SEE_PLANS, teams_where


def visible_networks(*, user: User) -> QuerySet[Network]:
    return Network.objects.filter(team__in=teams_where(user, SEE_PLANS)).defer("document")


def get_network(*, user: User, pk: int) -> Network:
    return found(visible_networks(user=user), pk=pk)
