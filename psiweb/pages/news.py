"""The socket that tells a scenario's open pages of an edit, a new version, or a new solve to follow."""

from time import monotonic
from typing import ClassVar

from django.contrib.auth.models import User

from psiweb.asgi_types import Receive, Scope, Send
from psiweb.consumers.base import Message, RowConsumer
from services.scenarios.models import Scenario
from services.scenarios.selectors import get_scenario, visible_versions
from services.solves.models import Solve
from services.solves.selectors import solves_of
from services.teams.rules import SEE_PLANS, may

LOOK_EVERY_S = 0.5
FEW_PAGES = 10
REST_IN_A_CROWD_MS = 450
"""Longer than a page's usual rest, which tells it to refresh in the background. `precedence.py` then sets the pace."""


def news_of(user: User, scenario: Scenario) -> Message:
    """`revision` is a sum of counts that only ever rise, of things that this user may see."""
    solves = list(solves_of(user=user, scenario=scenario).values_list("pk", flat=True))
    plans = may(user, SEE_PLANS, scenario.team)
    edits = scenario.revision if plans else 0
    versions = visible_versions(user=user).filter(scenario=scenario).count()
    # A member's solves become fewer when one is taken back, so the changes to those ever published are counted.
    ever_published = Solve.objects.filter(version__scenario=scenario).exclude(published_at=None, published_by=None)
    publishing = sum(ever_published.values_list("revision", flat=True))
    others = versions + publishing + (len(solves) + scenario.cleared if plans else 0)
    return {"revision": edits + others, "edits": edits, "others": others, "solve": solves[0] if solves else None}


class NewsConsumer(RowConsumer):
    model = Scenario
    is_shared = True
    _open_pages: ClassVar[set["NewsConsumer"]] = set()
    _heard: tuple[int | None, float] | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        try:
            await super().__call__(scope, receive, send)
        finally:
            self._open_pages.discard(self)

    def for_own_user(self, message: Message) -> Message:
        self._open_pages.add(self)
        return message | {"rest_ms": REST_IN_A_CROWD_MS if len(self._open_pages) > FEW_PAGES else 0}

    def describe(self, user: User, pk: int) -> Message:
        return news_of(user, get_scenario(user=user, pk=pk))

    def _hear(self, revision: int | None) -> None:
        """A new solve leaves the scenario's row as it is, so look on the watcher's polls whatever they report."""
        heard = revision, monotonic() // LOOK_EVERY_S  # All sockets look on the same beat, and so in one round.
        if heard != self._heard:
            self._heard = heard
            super()._hear(None)
