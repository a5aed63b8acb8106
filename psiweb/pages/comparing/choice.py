"""Which versions and timetables an address names: `before=solve-12&after=version-7`."""

import re
from collections import defaultdict

from django.contrib.auth.models import User

from psiweb.pages.frame import Frame
from services.comparisons.sides import Side, solve_side, version_side
from services.errors import NotFoundError
from services.scenarios.models import Version
from services.scenarios.selectors import get_version, visible_versions
from services.solves.history import timetable_of_version
from services.solves.models import Solve
from services.solves.selectors import get_solve, visible_solves
from solver.text.message import capitalised, for_reader, joined, phrase

MOST_OFFERED = 300

Choice = Solve | Version
Options = list[tuple[str, list[tuple[str, str]]]]


def address(choice: Choice) -> str:
    return f"{'solve' if isinstance(choice, Solve) else 'version'}-{choice.pk}"


def named(user: User, text: str) -> Choice:
    match = re.fullmatch(r"(solve|version)-([0-9]{1,17})", text)
    if match is None:
        raise NotFoundError(phrase("There is no such version or solve."))
    if match[1] == "solve":
        return get_solve(user=user, pk=int(match[2]))
    return get_version(user=user, pk=int(match[2]))


def side_of(user: User, choice: Choice) -> Side:
    return (solve_side if isinstance(choice, Solve) else version_side)(user=user, pk=choice.pk)


def newest(frame: Frame) -> Choice | None:
    latest = visible_versions(user=frame.user).filter(scenario=frame.scenario).first()
    return frame.shown if latest is None or "solve" in frame.request.GET else at_its_best(frame.user, latest)


def forerunner(user: User, choice: Choice) -> Choice | None:
    """The version before. A timetable rather goes with an earlier version's timetable than with none."""
    version = choice.version if isinstance(choice, Solve) else choice
    choice = at_its_best(user, choice)
    parent = visible_versions(user=user).filter(pk=version.parent_id or 0).first()
    before = parent and at_its_best(user, parent)
    if isinstance(before, Solve) or not isinstance(choice, Solve):
        return before
    timetables = visible_solves(user=user).filter(version__scenario=version.scenario_id, result__revision__gt=0)
    # By the versions' order, not the solves': an old version may have been solved after a newer one.
    of_earlier = timetables.filter(version__number__lt=version.number).order_by("-version__number", "-pk")
    return of_earlier.first() or before or timetables.filter(version=version, pk__lt=choice.pk).first()


def at_its_best(user: User, choice: Choice) -> Choice:
    """A version stands for its newest timetable, if it has one."""
    return choice if isinstance(choice, Solve) else timetable_of_version(user=user, version=choice) or choice


def options(frame: Frame, chosen: list[Choice]) -> Options:
    """The team's newest timetables and unsolved versions by scenario, this one first."""
    team, user = frame.scenario.team, frame.user
    solves = list(visible_solves(user=user).filter(version__scenario__team=team, result__revision__gt=0)[:MOST_OFFERED])
    unsolved = visible_versions(user=user).filter(scenario__team=team).exclude(solves__result__revision__gt=0)
    offered = {address(choice): choice for choice in (*solves, *unsolved[:MOST_OFFERED], *chosen)}
    groups: dict[tuple[bool, str, int], list[tuple[int, int, str, str]]] = defaultdict(list)
    for value, choice in offered.items():
        version = choice.version if isinstance(choice, Solve) else choice
        scenario = version.scenario
        label = _label(choice, version, plans=frame.plans)
        label = label if scenario == frame.scenario else joined(": ", [scenario.name[:40], label])
        groups[scenario != frame.scenario, scenario.name, scenario.pk].append((version.number, choice.pk, value, label))
    return [(key[1], [entry[2:] for entry in sorted(groups[key], reverse=True)]) for key in sorted(groups)]


def _label(choice: Choice, version: Version, *, plans: bool) -> str:
    """Names, messages and file names are planners' notes, and may tell of a rival."""
    parts = [capitalised(version.caption), (version.name or for_reader(version.message))[:50] * plans]
    if isinstance(choice, Solve):
        parts.append(
            phrase("result {number}, as given", number=choice.pk)
            if choice.source
            else phrase("result {number}", number=choice.pk)
        )
    else:
        parts.append(phrase("no timetable"))
    return joined(" · ", filter(None, parts))
