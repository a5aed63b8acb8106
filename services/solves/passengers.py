"""A solve for passengers: its demand, and who may know its figures."""

from typing import NamedTuple

from django.contrib.auth.models import User

from services.scenarios.parsing import ParsedScenario, parsed_version
from services.solves.models import Solve
from services.teams.rules import SEE_PLANS, may
from solver.analysis.passengers import demand_for
from solver.model.days import Day
from solver.model.errors import BadInputError, Fault
from solver.model.passengers import has_flows, passenger_stops
from solver.text.calendar import why_no_day
from solver.text.message import phrase, value_phrase


class PassengerFigures(NamedTuple):
    day: Day
    day_name: str
    is_estimate: bool
    minutes: float | None
    history: list[tuple[float, float]]
    """The elapsed seconds and the passenger minutes, whenever these moved."""

    @property
    def hours(self) -> int | None:
        return None if self.minutes is None else round(self.minutes / 60)


def passenger_figures(*, user: User, solve: Solve) -> PassengerFigures | None:
    """They tell of the demand, so only planners get them."""
    if not (solve.options.get("for_passengers") and may(user, SEE_PLANS, solve.team)):
        return None
    scenario, result = parsed_version(solve.version), solve.result
    day = scenario.choose_day(solve.options["day"])
    is_estimate = demand_for([scenario], day).is_estimate
    history = [(entry[0], entry[3]) for entry in result.history if entry[3:]]
    return PassengerFigures(
        day, value_phrase(scenario.calendar.name(day)), is_estimate, result.passenger_minutes, history
    )


def refuse_day_without_passengers(scenario: ParsedScenario, text: str) -> None:
    calendar = scenario.calendar
    if (day := calendar.find(text)) is None:
        cause = why_no_day(calendar, text)
    elif not any(day in run.running_days and passenger_stops(run) for run in scenario.runs.values()):
        cause = phrase("no train takes passengers on {day}; choose another day", day=value_phrase(calendar.name(day)))
    elif has_flows(scenario) and not demand_for([scenario], day).terms.passengers_on(calendar.weekday(day)):
        cause = phrase(
            "the demand has no passengers on {day}; choose another day", day=value_phrase(calendar.name(day))
        )
    else:
        return
    raise BadInputError([Fault("day", cause, ("day",))])
