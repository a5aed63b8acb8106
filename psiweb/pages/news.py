"""The socket that tells a scenario's open pages of an edit, a new version, or a new solve to follow."""

from time import monotonic

from django.contrib.auth.models import User

from psiweb.consumers.base import Message, RowConsumer
from services.scenarios.models import Scenario
from services.scenarios.selectors import get_scenario, visible_versions
from services.solves.selectors import solves_of
from services.teams.rules import SEE_PLANS, may

LOOK_EVERY_S = 0.5


def news_of(user: User, scenario: Scenario) -> Message:
    """`revision` is a sum of counts that only ever rise, of things that this user may see."""
    solves = list(solves_of(user=user, scenario=scenario).values_list("pk", flat=True))
    edits = scenario.revision if may(user, SEE_PLANS, scenario.team) else 0
    versions = visible_versions(user=user).filter(scenario=scenario).count()
    others = versions + len(solves)
    return {"revision": edits + others, "edits": edits, "others": others, "solve": solves[0] if solves else None}


class NewsConsumer(RowConsumer):
    model = Scenario
    _looked_at = 0.0
    _heard: int | None = None

    def describe(self, user: User, pk: int) -> Message:
        return news_of(user, get_scenario(user=user, pk=pk))

    def _hear(self, revision: int | None) -> None:
        """A new solve leaves the scenario's row as it is, so look on the watcher's polls whatever they report."""
        if revision != self._heard or monotonic() - self._looked_at >= LOOK_EVERY_S:
            self._heard, self._looked_at = revision, monotonic()
            super()._hear(None)
