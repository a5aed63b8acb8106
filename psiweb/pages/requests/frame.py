"""What every page of one request has in common: who looks, on which day, at which times."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.contrib.auth.models import User
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.views.decorators.cache import never_cache

from psiweb.pages.frame import user_of
from psiweb.pages.navigation import DOWNLOADS
from psiweb.pages.team_frame import render_team_page
from services.errors import NotFoundError
from services.inbox.selectors import inbox_of
from services.offers.models import PathRequest, Trial
from services.offers.parts import own_parts
from services.offers.review import Shift, offered_shifts, shifts_of, solved_shifts
from services.offers.selectors import actions_for, get_request, offers_of, terms_of
from services.offers.states import IN_WORK, State
from services.offers.trials import latest_trial
from services.offers.views import OfferView, offer_view
from services.solves.models import Solve
from services.solves.selectors import solves_of
from services.teams.models import Role
from services.teams.rules import SEE_PLANS, SEE_TEAM, require
from solver.model.days import Day
from solver.text.message import phrase, value_phrase


@dataclass
class RequestFrame:
    """Templates get it as `request_frame`."""

    http: HttpRequest
    user: User
    row: PathRequest
    news: int
    """The inbox's revision, read first: whatever the page misses, its socket then reports."""

    @cached_property
    def role(self) -> str:
        return require(self.user, SEE_TEAM, self.row.team).role

    @property
    def plans(self) -> bool:
        return self.role in SEE_PLANS.roles

    @property
    def takes_part(self) -> bool:
        return self.role != Role.OBSERVER

    @property
    def is_private(self) -> bool:
        return self.row.state == State.PRIVATE

    @cached_property
    def actions(self) -> list[str]:
        return actions_for(user=self.user, request=self.row)

    @cached_property
    def numbers(self) -> list[int]:
        return list(offers_of(user=self.user, request=self.row).values_list("number", flat=True))

    @cached_property
    def offer(self) -> OfferView | None:
        """The one that the address names, or else the latest."""
        if not (chosen := self.http.GET.get("offer")):
            return offer_view(user=self.user, request=self.row) if self.numbers else None
        if chosen not in map(str, self.numbers):
            raise NotFoundError(phrase("There is no such offer."))
        return offer_view(user=self.user, request=self.row, number=int(chosen))

    @cached_property
    def solve(self) -> Solve | None:
        """For planners, while the request is in work: the latest that could have its runs."""
        if not (self.plans and self.row.state in IN_WORK):
            return None
        solves = solves_of(user=self.user, scenario=self.row.scenario)
        return solves.filter(version__revision__gte=self.row.taken_revision).first()

    @cached_property
    def solved(self) -> list[Shift]:
        """What an offer from that solve would be, unless the page is asked for an offer, or that solve made it."""
        if (
            self.solve is None
            or "offer" in self.http.GET
            or (self.offer and self.offer.offer.solve_id == self.solve.pk)
        ):
            return []
        return solved_shifts(user=self.user, request=self.row, solve=self.solve)

    @cached_property
    def trial(self) -> Trial | None:
        return latest_trial(user=self.user, request=self.row) if self.is_private else None

    @cached_property
    def outcome(self) -> dict[str, Any] | None:
        """The trial's, unless the runs have changed since."""
        if self.trial and own_parts(self.trial.document, ()) == own_parts(self.row.document, ()):
            return dict(self.trial.outcome) if self.trial.outcome else None
        return None

    @cached_property
    def present(self) -> tuple[str, list[Shift]]:
        """The times that the page sets against the requested ones, and their name."""
        if self.solved:
            return phrase("Latest solve"), self.solved
        if self.offer:
            is_agreed = self.row.state == State.AGREED and self.offer.offer == self.row.offer
            return phrase("Agreed") if is_agreed else str(self.offer.offer), offered_shifts(self.row, self.offer.offer)
        if self.outcome and self.outcome["times"]:
            terms = terms_of(self.row.team)
            return phrase("Would fit"), shifts_of(
                self.row, self.outcome["times"], terms.passenger_shift_s, terms.freight_shift_s
            )
        return "", []

    @cached_property
    def earlier(self) -> OfferView | None:
        """The offer before the present times."""
        if self.solved or not self.offer:
            return self.offer
        number = self.offer.offer.number - 1
        return offer_view(user=self.user, request=self.row, number=number) if number in self.numbers else None

    @cached_property
    def day(self) -> Day:
        return self.row.asked.calendar.viewed(self.row.asked.choose_day(self.http.GET.get("day")))

    @property
    def day_name(self) -> str:
        return value_phrase(self.row.asked.calendar.name(self.day))

    @property
    def downloads(self) -> list[tuple[str, str]]:
        """Of the offer that holds, and so only beside it."""
        if self.solved or not self.offer or not self.row.holds(self.offer.offer):
            return []
        files = [
            (phrase("{day_name} as {label}", day_name=self.day_name, label=label), name, {"day": self.day})
            for name, label in DOWNLOADS.items()
        ]
        files.append((phrase("Timetable file, all days"), "json", {}))
        pk = self.row.pk
        return [(label, reverse("api:offer_timetable", args=[pk, name], query=query)) for label, name, query in files]

    def render(self, template: str, context: dict[str, Any], status: int = 200) -> HttpResponse:
        return render_team_page(self.http, self.row.team, template, {"request_frame": self, **context}, status)


def request_page(view: Callable[[RequestFrame], HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def with_sheet(http: HttpRequest, pk: int) -> HttpResponse:
        user = user_of(http)
        get_request(user=user, pk=pk)
        news = inbox_of(user=user).revision
        return view(RequestFrame(http, user, get_request(user=user, pk=pk), news))

    return never_cache(login_required(with_sheet))
