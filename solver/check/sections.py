"""Safety between stations: headway, single track, nodes without a loop, closures."""

from collections.abc import Iterator

from solver.check.passages import Passage, Passages
from solver.check.violation import CheckedTrains, Violation, as_seen
from solver.model.clock import DAY_S
from solver.model.network import Section
from solver.model.rules import Rule
from solver.text import violations as words
from solver.text.message import Template
from solver.text.names import moment, section_name


def check_sections(checked: CheckedTrains, passages: Passages) -> Iterator[Violation]:
    for section_id, first, second in passages.close_pairs():
        if _bound_to_each_other(first, second):
            yield from _check_pair(checked, checked.scenario.sections[section_id], first, second)


def _bound_to_each_other(first: Passage, second: Passage) -> bool:
    if first.shift_s == second.shift_s and (first.shift_s or first.train == second.train):
        return False  # One train; or two of the day before, which are judged on their own day.
    return bool(first.days & second.days)


def _check_pair(checked: CheckedTrains, section: Section, first: Passage, second: Passage) -> Iterator[Violation]:
    same_way = first.is_forward == second.is_forward
    if not same_way and section.tracks == 2:
        return

    def violation(
        rule: Rule, told: Template, missing_s: int | None, node: str | None = None, **facts: int
    ) -> Violation:
        days = first.days & second.days
        place = section_name(checked.scenario, section.id) if node is None else checked.place(node)
        train, other, when = checked.name(second.train), checked.name(first.train), moment(second.enter_s, days)
        return Violation(
            rule=rule,
            message=told.filled_from(place=place, when=when, train=train, other=other, **facts),
            trains=(first.train, second.train),
            section=section.id,
            node=node,
            time_s=second.enter_s,
            days=days,
            missing_s=missing_s,
        )

    if same_way:
        runs = checked.scenario.runs
        headway_s = section.headway_between(runs[first.train[0]], runs[second.train[0]])
        gap_s = min(second.enter_s - first.enter_s, second.leave_s - first.leave_s)
        if gap_s < headway_s:
            told = words.OVERTAKES if gap_s < 0 else words.TOO_CLOSE
            yield violation(Rule.HEADWAY, told, headway_s - gap_s, gap=gap_s, margin=headway_s)
    elif (gap_s := second.enter_s - first.leave_s) < section.crossing_s:
        told = words.MEETS if gap_s < 0 else words.ENTERS_TOO_SOON
        yield violation(Rule.SINGLE_TRACK, told, section.crossing_s - gap_s, gap=gap_s, margin=section.crossing_s)

    node = checked.scenario.runs[first.train[0]].stops[first.stop].node
    if not checked.scenario.nodes[node].passing and _swap_at_next_node(checked, first, second, same_way=same_way):
        told = words.OVERTAKES_WITHOUT_LOOP if same_way else words.CROSSES_WITHOUT_LOOP
        yield violation(Rule.NO_LOOP, told, None, node)


def _swap_at_next_node(checked: CheckedTrains, first: Passage, second: Passage, *, same_way: bool) -> bool:
    """Whether the two share the section beyond the first train's next node too, and take it in the other order."""
    first_stops, second_stops = (checked.scenario.runs[passage.train[0]].stops for passage in (first, second))
    i, j = first.stop + 1, second.stop + (1 if same_way else -1)
    if i == len(first_stops) or not 0 < j < len(second_stops) or first_stops[i].section != second_stops[j].section:
        return False
    if not same_way and (
        checked.scenario.sections[first_stops[i].section].tracks == 2 or second.leave_s <= first.enter_s
    ):
        return False
    first_s = checked.trains[first.train].time_of(2 * i - (2 if same_way else 1)) + first.shift_s
    return first_s > checked.trains[second.train].time_of(2 * j - 2) + second.shift_s


def check_closures(checked: CheckedTrains, passages: Passages) -> Iterator[Violation]:
    for closure in (closure for closure in checked.scenario.closures if not closure.tracks):
        for shift_s, closed_days in as_seen(closure.days):
            start_s, end_s = closure.start_s + shift_s, closure.end_s + shift_s
            for passage in passages.on(closure.section, start_s, end_s):
                days = passage.days & closed_days
                if not days or passage.shift_s == shift_s == -DAY_S:
                    continue
                yield Violation(
                    rule=Rule.CLOSURE,
                    message=words.CLOSED(
                        train=checked.name(passage.train),
                        place=section_name(checked.scenario, closure.section),
                        when=moment(passage.enter_s, days),
                        start=closure.start_s,
                        end=closure.end_s,
                    ),
                    trains=(passage.train,),
                    section=closure.section,
                    closure=closure.id,
                    time_s=passage.enter_s,
                    days=days,
                    missing_s=min(passage.leave_s - start_s, end_s - passage.enter_s),
                )
