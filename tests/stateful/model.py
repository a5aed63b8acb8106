"""What the users of the team expect to be so. The rules keep it up to date, and the invariants compare it."""

from dataclasses import dataclass, field

from services.offers.models import PathRequest
from services.scenarios.models import Scenario, Version
from services.solves.models import Solve

IN_WORK = ("elaboration", "observations")
OFFERED = ("draft_offer", "final_offer")
PROMISED = (*OFFERED, "agreed")
ENDED = ("rejected", "withdrawn")


@dataclass(eq=False)
class Stored:
    pk: int

    @property
    def row(self):
        """Read anew each time, as each request to the server does."""
        return self.table.objects.get(pk=self.pk)


@dataclass(eq=False)
class Change:
    """The facts that one revision touched. None stands for one that is not there."""

    revision: int
    before: dict
    after: dict
    is_edit: bool
    """Otherwise a step of a negotiation, a restore or a remedy made it."""


@dataclass(eq=False)
class Saved(Stored):
    table = Version
    facts: dict


@dataclass(eq=False)
class Result(Stored):
    table = Solve
    facts: dict
    trains: dict | None
    """By line. None without a timetable."""
    agreements: dict | None
    """The agreed trains that it had to leave room for, by line. None if it was not made for today's requests."""
    published_with: dict = field(default_factory=dict)
    """The agreed trains when it was last published."""


@dataclass(eq=False)
class Request(Stored):
    table = PathRequest
    company: str
    line: str
    title: str
    days: list
    """Of each requested train."""
    replaces: "Request | None" = None
    state: str = "private"
    offered: list | None = None
    """The trains of the latest offer."""


@dataclass(eq=False)
class Plan(Stored):
    table = Scenario
    name: str
    facts: dict
    is_private: bool
    is_archived: bool = False
    revision: int = 1
    changes: list = field(default_factory=list)
    versions: list = field(default_factory=list)
    results: list = field(default_factory=list)
    published: list = field(default_factory=list)
    """The last one is what members get."""
    requests: list = field(default_factory=list)

    def requests_in(self, *states):
        return [request for request in self.requests if request.state in states]

    def stands_aside(self, request):
        """Whether its run has made way for that of a change."""
        return any(change.replaces is request for change in self.requests_in(*IN_WORK, *OFFERED))

    @property
    def fixed(self):
        """The requests whose offered times the working copy holds."""
        return [request for request in self.requests_in(*PROMISED) if not self.stands_aside(request)]

    @property
    def agreements(self):
        return {request.line: request.offered for request in self.requests_in("agreed")}

    def changes_since(self, revision):
        return [change for change in self.changes if change.revision > revision]
