from django.contrib.auth.models import User
from django.db.models import QuerySet

from services.errors import found
from services.teams.rules import SEE_PLANS, teams_where
from services.vehicles.models import SavingSearch


def visible_searches(*, user: User) -> QuerySet[SavingSearch]:
    """They tell of every operator's vehicles, so only planners see any. The newest first."""
    searches = SavingSearch.objects.filter(job__solve__version__scenario__team__in=teams_where(user, SEE_PLANS))
    return searches.select_related("job", "remedy").defer("remedy__solution")


def get_search(*, user: User, pk: int) -> SavingSearch:
    return found(visible_searches(user=user), pk=pk)
