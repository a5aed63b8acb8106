from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from services.errors import found
from services.imports.models import Import
from services.teams.rules import SEE_PLANS, teams_where


def visible_imports(*, user: User) -> QuerySet[Import]:
    """The user's own that are under way, and the team's that were saved."""
    under_way = Q(created_by=user, scenario=None, stop_requested=False)
    return (
        Import.objects.filter(under_way | Q(scenario__isnull=False), team__in=teams_where(user, SEE_PLANS))
        .select_related("team", "created_by")
        .defer("document", "times", "report", "choices", "matches", "whole_network")
    )


def unsaved_imports(*, user: User) -> QuerySet[Import]:
    return visible_imports(user=user).filter(scenario=None)


def get_import(*, user: User, pk: int) -> Import:
    """Whole and in one read, so that its state and its outcome belong together."""
    return found(visible_imports(user=user).defer(None), pk=pk)
