"""Notifies members when a timetable is published or taken back."""

from django.contrib.auth.models import User
from django.dispatch import Signal

from services.inbox.actions import notify
from services.jobs.actions import update_job
from services.scenarios.models import Scenario
from services.solves import messages
from services.solves.selectors import publication_of, published_solves
from services.teams.rules import PUBLISH

published = Signal()
"""Sent with the `user` and the `solve`, within the transaction that publishes it."""


def follow_agreements(scenario: Scenario) -> None:
    """A path was agreed or given up. Open pages look again, and planners hear if they have to publish anew."""
    solves = list(published_solves(scenario))
    for solve in solves:
        update_job(solve, {})
    publication = publication_of(solves[0]) if solves else None
    for title in publication.lacking if publication else ():
        notify(
            scenario.team.memberships.filter(role__in=PUBLISH.roles).select_related("user"),
            kind="publication",
            title=messages.OUT_OF_DATE(scenario=scenario.name),
            text=messages.LACKS_PATH(path=title),
            path=f"/scenarios/{scenario.pk}/",
            key=f"result {solves[0].pk} lacks {title}"[:200],
        )


def tell_members(actor: User, scenario: Scenario, title: str, text: str) -> None:
    members = scenario.team.memberships.select_related("user")
    notify(members, kind="publication", title=title, text=text, path=f"/scenarios/{scenario.pk}/", actor=actor)
