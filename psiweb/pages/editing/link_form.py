"""A run's links as rows, and the form for one. Each choice in it narrows the next, so it is drawn again after each."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple
from urllib.parse import urlencode

from services.errors import NotFoundError
from solver.editing.joining import best_pair, least_gap_s, linkable_events, mirror_image, usual_gap
from solver.editing.operations.links import link_arguments
from solver.editing.routing import station_labels
from solver.editing.series import LIST_OF
from solver.editing.trains import train_label, train_times
from solver.engine.provisional import provisional_timetable
from solver.formats.scenario.links import LINK_LISTS
from solver.model.clock import short_clock
from solver.model.holding import holdings
from solver.model.links import Link, LinkKind, is_tie
from solver.model.runs import Run
from solver.model.scenario import Scenario
from solver.model.timetable import Times
from solver.text.message import phrase

SIDES = ("from", "to")


class LinkWords(NamedTuple):
    name: str
    new: str
    change: str
    remove: str


_WORDS = {
    LinkKind.CONNECTION: LinkWords(
        phrase("Connection"), phrase("New connection"), phrase("Change the connection"), phrase("Remove the connection")
    ),
    LinkKind.DEPENDENCY: LinkWords(
        phrase("Dependency"), phrase("New dependency"), phrase("Change the dependency"), phrase("Remove the dependency")
    ),
    LinkKind.TURNAROUND: LinkWords(
        phrase("Turnaround"), phrase("New turnaround"), phrase("Change the turnaround"), phrase("Remove the turnaround")
    ),
    LinkKind.COUPLING: LinkWords(
        phrase("Coupling"), phrase("New coupling"), phrase("Change the coupling"), phrase("Remove the coupling")
    ),
}


@dataclass
class SelectField:
    """A select. If `value` is not among the options, the first is taken."""

    name: str
    label: str
    options: Mapping[str, str]
    value: str

    def __post_init__(self) -> None:
        if self.value not in self.options:
            self.value = next(iter(self.options), "")


class _SideLabels(NamedTuple):
    run: str
    visit: str
    train: str


def _labels(kind: LinkKind, side: str) -> _SideLabels:
    if kind is LinkKind.DEPENDENCY:
        if side == "from":
            return _SideLabels(phrase("First run"), phrase("First run’s visit"), phrase("First train"))
        return _SideLabels(phrase("Second run"), phrase("Second run’s visit"), phrase("Second train"))
    if side == "from":
        return _SideLabels(phrase("Arriving run"), phrase("Arriving run’s visit"), phrase("Arriving train"))
    return _SideLabels(phrase("Departing run"), phrase("Departing run’s visit"), phrase("Departing train"))


def link_rows(offer: Scenario, *runs: Run) -> list[dict[str, Any]]:
    """Without the dependencies that keep a line's clock-face, which follow its bands by themselves."""
    own = {run.id for run in runs}
    links = [link for link in offer.links if own & {link.source.run, link.target.run} and not is_tie(link)]
    lacks_trains = any(one.lapsed for link in links for one in offer.occurrences(link))
    times = provisional_timetable(offer).times if lacks_trains else None
    return [_row(offer, link, times) for link in links]


def _row(offer: Scenario, link: Link, times: Times | None) -> dict[str, Any]:
    occurrences = [one for one in holdings(offer, link, times) if not one.thinned]
    form = {"link": LIST_OF[link.kind], "id": link.id, "run": link.source.run} | link_arguments(offer, link)
    ends = []
    for end in (link.source, link.target):
        run = offer.runs[end.run]
        time_s = train_times(offer, run, end.event)[end.repetition - 1]
        ends.append({"run": run.id, "train": train_label(run, end.repetition, time_s)})
    return {
        "link": link,
        "words": _WORDS[link.kind],
        "kind": LIST_OF[link.kind],
        "place": " → ".join(dict.fromkeys(offer.nodes[end.node].name for end in (link.source, link.target))),
        "ends": ends,
        "lacks_mirror_image": mirror_image(offer, link) is not None,
        "count": len(occurrences),
        "holding": sum(not occurrence.lapsed for occurrence in occurrences),
        "form": urlencode(form, errors="replace"),
    }


def link_form(offer: Scenario, given: Mapping[str, Any], on_show: Times) -> dict[str, Any]:
    """`given` has the `link`'s list, the `run` on show, and whatever has been chosen so far."""
    if (kind := LINK_LISTS.get(given["link"])) is None or (shown := offer.runs.get(given.get("run", ""))) is None:
        raise NotFoundError(phrase("There is no such run or kind of link."))
    station = None if kind is LinkKind.DEPENDENCY else _station(offer, kind, shown, given)
    form = {"kind": kind, "words": _WORDS[kind], "list": given["link"], "given": given, "station": station}
    if station and not station.options:
        return form
    runs = _runs(offer, kind, shown, station.value if station else None, given)
    sides, times = [], []
    for side, run in zip(SIDES, runs, strict=True):
        choices, own_times = _end(offer, kind, side, run, station.value if station else None, given, on_show)
        sides.append(choices)
        times.append(own_times)
    least_s = least_gap_s(offer, kind, station.value if station else "")
    open_times = [_chosen_times(own, given.get(f"{side}_train")) for side, own in zip(SIDES, times, strict=True)]
    pair = [own[k] for own, k in zip(open_times, best_pair(open_times[0], open_times[1], least_s), strict=True)]
    for choices, own, time_s in zip(sides, times, pair, strict=True):
        choices[-1].value = next(train for train, own_s in own.items() if own_s == time_s)
    return form | {"sides": sides, "usual": usual_gap(kind, least_s, pair[1] - pair[0])}


def _station(offer: Scenario, kind: LinkKind, shown: Run, given: Mapping[str, Any]) -> SelectField:
    """Those where the run can be linked to some run. At first, the one where most other lines call."""
    own = {stop.node for stop in shown.stops}
    partners: dict[str, set[str]] = {}
    for run in offer.runs.values():
        for node in own.intersection(stop.node for stop in run.stops):
            if any(_can_join(kind, node, *pair) for pair in ((shown, run), (run, shown))):
                partners.setdefault(node, set()).add(run.line or run.id)
    labels = station_labels(offer)
    options = {stop.node: labels[stop.node] for stop in shown.stops if stop.node in partners}
    likeliest = max(reversed(options), key=lambda node: len(partners[node]), default="")
    return SelectField("node", phrase("Station"), options, given.get("node", likeliest))


def _can_join(kind: LinkKind, node: str, source: Run, target: Run) -> bool:
    if source is target and kind is LinkKind.CONNECTION and sum(stop.node == node for stop in source.stops) == 1:
        return False
    if kind is LinkKind.COUPLING and (source is target or node not in (source.way[-1], target.way[0])):
        return False
    return bool(linkable_events(source, kind, "from", node) and linkable_events(target, kind, "to", node))


def _runs(offer: Scenario, kind: LinkKind, shown: Run, node: str | None, given: Mapping[str, Any]) -> list[SelectField]:
    """The run on show is offered on one side, and on the other a run of another line; to turn, one of its own."""

    def rank(run: Run) -> tuple[bool, bool]:
        is_own_line = (run.line or run.id) == (shown.line or shown.id)
        return run is shown, is_own_line != (kind is LinkKind.TURNAROUND)

    sources, targets = (
        [run for run in offer.runs.values() if node is None or linkable_events(run, kind, side, node)] for side in SIDES
    )
    leads = shown in sources and (node is None or any(_can_join(kind, node, shown, run) for run in targets))
    partners = (
        [run for run in targets if node is None or _can_join(kind, node, shown, run)]
        if leads
        else [run for run in sources if node is None or _can_join(kind, node, run, shown)]
    )
    defaults = (shown, min(partners, key=rank)) if leads else (min(partners or sources, key=rank), shown)
    choices = []
    for side, runs, default in zip(SIDES, (sources, targets), defaults, strict=True):
        options = {run.id: run.id for run in runs}
        asked = given.get(f"{side}_run", "")
        label = _labels(kind, side).run
        choices.append(SelectField(f"{side}_run", label, options, asked if asked in options else default.id))
    return choices


def _end(
    offer: Scenario,
    kind: LinkKind,
    side: str,
    chosen: SelectField,
    node: str | None,
    given: Mapping[str, Any],
    on_show: Times,
) -> tuple[list[SelectField], dict[str, int]]:
    """The selects of one side, the train's last; and for each of its options, the train's time on show there."""
    run, choices = offer.runs[chosen.value], [chosen]
    own = _labels(kind, side)
    if node is None:
        labels = station_labels(offer)
        stations = {stop.node: labels[stop.node] for stop in run.stops[:-1]}
        leaves = phrase("First run leaves") if side == "from" else phrase("Second run leaves")
        choices.append(SelectField(f"{side}_node", leaves, stations, given.get(f"{side}_node", "")))
        node = choices[-1].value
    events = linkable_events(run, kind, side, node)
    visits = {str(n): phrase("Visit {n}", n=n) for n in range(1, len(events) + 1)}
    visit = SelectField(f"{side}_visit", own.visit, visits, given.get(f"{side}_visit", ""))
    event = events[int(visit.value) - 1]
    planned = enumerate(train_times(offer, run, event), 1)
    times = {short_clock(time_s): on_show[run.id][event] + run.shift_s(n) for n, time_s in planned}
    trains = {train: _train_choice(run, n, time_s) for n, (train, time_s) in enumerate(times.items(), 1)}
    return [
        *choices,
        *[visit] * (len(events) > 1),
        SelectField(f"{side}_train", own.train, trains, ""),
    ], times


def _train_choice(run: Run, repetition: int, time_s: int) -> str:
    label = train_label(run, repetition, time_s)
    return label if run.days(repetition) else phrase("{train}, cancelled", train=label)


def _chosen_times(times: Mapping[str, int], train: str | None) -> list[int]:
    return [times[train]] if train and train in times else list(times.values())
