"""What every page of a scenario has in common: who looks, on which day, at which timetable."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, cast

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.utils.functional import cached_property  # That of Python 3.11 makes all threads wait for one.
from django.views.decorators.cache import never_cache

from psiweb.pages.forms import SolveForm
from psiweb.pages.navigation import CARRIED, DOWNLOADS, Listed, listed_for
from psiweb.pages.news import news_of
from psiweb.pages.sharing import shared_or_own
from services.drafts.draft import WorkingCopy
from services.errors import NotFoundError, found
from services.offers.selectors import known_network
from services.scenarios.models import Scenario
from services.scenarios.parsing import ParsedScenario, parsed
from services.scenarios.selectors import get_scenario
from services.solves.models import Solve
from services.solves.outdated import is_outdated
from services.solves.selectors import TimetableView, last_timetable, solves_of, timetable_view
from services.teams.rules import SEE_NETWORK, SEE_PLANS, SEE_TEAM, require, roles_read_once
from services.works.selectors import Standing, works_of
from solver.model.days import WEEK, Calendar, Day
from solver.model.result import Method
from solver.text.message import phrase, value_phrase


def user_of(request: HttpRequest) -> User:
    """For views behind `login_required`."""
    return cast(User, request.user)


@dataclass
class Frame:
    """Templates get it as `frame`. Nothing is read before it is asked for, and all of it through the selectors."""

    request: HttpRequest
    user: User
    scenario: Scenario
    news: dict[str, Any]
    """Its socket's message, read before anything is drawn, so that the socket reports whatever the page misses."""

    @cached_property
    def role(self) -> str:
        return require(self.user, SEE_TEAM, self.scenario.team).role

    @property
    def plans(self) -> bool:
        """Planners and admins see the working copy; everybody else sees only what is published."""
        return self.role in SEE_PLANS.roles

    @property
    def edits(self) -> bool:
        """Whether to offer the controls that change the scenario. An archived one is locked."""
        return self.plans and not self.scenario.archived_at

    @cached_property
    def latest(self) -> Solve | None:
        return solves_of(user=self.user, scenario=self.scenario).first()

    @cached_property
    def solve(self) -> Solve | None:
        """The one that the address names, or else the latest."""
        if not (chosen := self.request.GET.get("solve")):
            return self.latest
        if not (chosen.isdecimal() and len(chosen) < 18):
            raise NotFoundError(phrase("There is no such solve."))
        return found(solves_of(user=self.user, scenario=self.scenario), pk=int(chosen))

    @cached_property
    def shown(self) -> Solve | None:
        """Whose timetable is on show: the last good one stays while `solve` has none."""
        if self.solve is None or self.solve.result.has_timetable:
            return self.solve
        return last_timetable(user=self.user, scenario=self.scenario)

    @cached_property
    def view(self) -> TimetableView | None:
        return timetable_view(user=self.user, solve=self.shown, is_just_read=True) if self.shown else None

    @cached_property
    def draft(self) -> WorkingCopy:
        return WorkingCopy(self.user, self.scenario.pk)

    @cached_property
    def offer(self) -> ParsedScenario | None:
        """Network and runs, as far as this user may know them."""
        if self.plans:
            return self.draft.scenario
        published = self.view.scenario if self.view else None
        if self.role not in SEE_NETWORK.roles or (published and "solve" in self.request.GET):
            return published
        network = parsed(known_network(user=self.user, scenario=self.scenario))
        if published is None:
            return network
        # What has been removed since is still there for the published runs that use it.
        nodes, sections = {**published.nodes, **network.nodes}, {**published.sections, **network.sections}
        return replace(published, nodes=nodes, sections=sections, closures=network.closures)

    @cached_property
    def is_outdated(self) -> bool:
        """Whether the working copy has changed since the timetable on show was solved."""
        if not (self.plans and self.shown):
            return False
        if self.shown.version.is_works:
            works = works_of(user=self.user, scenario=self.scenario)
            return not (works.standing is Standing.PLANNED and works.plan and works.plan.outcome_id == self.shown.pk)
        return is_outdated(self.shown)

    @property
    def is_about_passengers(self) -> bool:
        """Whether the planners have a demand, or have solved for an estimate."""
        return self.plans and bool(
            self.draft.scenario.demand or (self.shown and self.shown.options.get("for_passengers"))
        )

    @property
    def has_settled_times(self) -> bool:
        """Whether the solve has ended with a timetable of its own. Only then does Result say what could be better."""
        return bool(self.shown and self.shown == self.solve and not self.shown.is_active)

    @property
    def is_solving(self) -> bool:
        return bool(self.latest and self.latest.is_active)

    @property
    def calendar(self) -> Calendar:
        return self.offer.calendar if self.offer else WEEK

    @cached_property
    def day(self) -> Day:
        asked = self.request.GET.get("day")
        day = self.offer.choose_day(asked) if self.offer else self.calendar.find(asked) or self.calendar.days[0]
        return self.calendar.viewed(day)

    @property
    def day_name(self) -> str:
        return value_phrase(self.calendar.name(self.day))

    @property
    def day_page(self) -> str:
        """Where the day selector leads. Empty for this page, also when only its header is drawn again."""
        return reverse("pages:result", args=[self.scenario.pk]) if self.request.method == "POST" else ""

    @property
    def calendar_settings(self) -> str:
        return self.url("pages:details") + "#calendar" if self.plans else ""

    @property
    def latest_url(self) -> str:
        return self._here(solve=None)

    @property
    def downloads(self) -> list[tuple[str, str]]:
        """Labels and addresses, for the timetable on show."""
        if self.shown is None:
            return []
        day = {"day": str(self.day)}
        files = [
            (
                phrase("{day_name} as {label}", day_name=self.day_name, label=label),
                name,
                day if name == "json" else day | {"times": "public"},
            )
            for name, label in DOWNLOADS.items()
        ]
        files.append((phrase("Timetable file, all days"), "json", {}))
        pk = self.shown.pk
        return [(label, reverse("api:timetable", args=[pk, name], query=query)) for label, name, query in files]

    @property
    def screens(self) -> list[tuple[Listed, str]]:
        route = self.request.resolver_match.view_name if self.request.resolver_match else ""
        return [(entry, self.url(entry.screen.route)) for entry in listed_for(self.role, route)]

    @property
    def solve_form(self) -> SolveForm:
        """It offers the latest solve's options again, but not its method: only the exact one keeps trains in place."""
        options = self.latest.options if self.latest else {}
        return SolveForm(initial=options | {"method": Method.EXACT}, auto_id="solve-%s")

    @cached_property
    def query(self) -> QueryDict:
        """The parameters to carry along."""
        query = QueryDict(mutable=True)
        for name in CARRIED:
            query.setlist(name, self.request.GET.getlist(name))
        return query

    def url(self, route: str, **changes: object) -> str:
        """The address of a page of this scenario, with the user's choices. None removes one."""
        return reverse(route, args=[self.scenario.pk], query=_changed(self.query, changes))

    def _here(self, **changes: object) -> str:
        # A refused form is answered at an address that cannot be linked to.
        if self.request.method == "POST":
            return self.url("pages:result", **changes)
        return f"{self.request.path}?{_changed(self.request.GET, changes).urlencode()}"

    def render(self, template: str, context: dict[str, Any] | None = None, status: int = 200) -> HttpResponse:
        return render(self.request, template, {"frame": self, **(context or {})}, status=status)


def _changed(query: QueryDict, changes: dict[str, object]) -> QueryDict:
    query = query.copy()
    for name, value in changes.items():
        query.setlist(name, [] if value is None else [str(value)])
    return query


def scenario_page(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """For a route with `<int:pk>`: the view takes a `Frame` in place of the request and the scenario's id."""

    def draw(request: HttpRequest, pk: int, **arguments: Any) -> HttpResponse:
        user = user_of(request)
        with roles_read_once() if request.method == "GET" else nullcontext():
            scenario = get_scenario(user=user, pk=pk)
            frame = Frame(request, user, scenario, news_of(user, scenario))
            frame.solve  # noqa: B018 - An unknown solve is refused here, not half-way through a template.
            return view(frame, **arguments)

    @wraps(view)
    def framed(request: HttpRequest, pk: int, **arguments: Any) -> HttpResponse:
        return shared_or_own(request, user_of(request), pk, lambda asked: draw(asked, pk, **arguments))

    return never_cache(login_required(framed))
