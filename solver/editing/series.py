"""Changes which trains a run has, so that each train that stays keeps its number, its days and its links."""

from collections.abc import Mapping, Sequence
from copy import deepcopy

from solver.editing.editor import Editor, refuse
from solver.editing.keys import put
from solver.editing.train_days import TrainDays, read_train_days, usual_days, write_train_days
from solver.formats.documents import Document
from solver.formats.scenario.links import LINK_LISTS
from solver.model.clock import LAST_S, parse_clock, short_clock, to_minutes
from solver.model.links import Link, is_tie
from solver.model.runs import Run
from solver.text import edits as words
from solver.text.message import Template, phrase
from solver.text.names import link_name

LIST_OF = {kind: key for key, kind in LINK_LISTS.items()}


def shift(run: Document, by_s: int) -> None:
    """Move every slot and wish."""
    for stop in run["stops"]:
        for event in ("arrival", "departure"):
            shift_event(stop, event, by_s)


def shift_event(stop: Document, event: str, by_s: int) -> None:
    """The slot and the wish of its `arrival` or `departure`. Neither leaves the two service days."""

    def moved(time: str) -> str:
        return short_clock(min(max((parse_clock(time) or 0) + by_s, 0), LAST_S))

    if by_s and stop.get(event):
        stop[event] = [moved(end) for end in stop[event]]
    if by_s and (stop.get("wanted") or {}).get(event):
        stop["wanted"][event] = moved(stop["wanted"][event])


def count_trains(first_s: int, last_s: int | None, every_s: int | None) -> int:
    if every_s == 0:
        refuse("every", phrase("must be more than nothing; leave it empty for a single train"))
    if last_s is None or last_s == first_s:
        return 1
    if last_s < first_s:
        refuse(
            "last",
            phrase(
                "is before the first train, {first}; past midnight, count on from 24:00", first=short_clock(first_s)
            ),
        )
    if every_s is None:
        refuse("every", phrase("say how many minutes lie between the trains"))
    return (last_s - first_s) // every_s + 1


def write_pattern(run: Document, every_s: int | None, repeat: int) -> None:
    put(run, "every", to_minutes(every_s) if every_s else None)
    put(run, "repeat", repeat if repeat > 1 else None)


def respace(element: Document, run: Run, start_s: int, every_s: int, repeat: int) -> dict[int, int]:
    """Begin `start_s` after the old first train. Returns, for each train that stays, its new repetition."""
    old = {run.shift_s(n): n for n in range(1, run.repeat + 1)}
    was = [old.get(start_s + n * every_s) for n in range(repeat)]
    usual, had = usual_days(element, run.calendar), read_train_days(element, run.calendar)
    trains = [had[n - 1] if n else TrainDays(usual) for n in was]
    if all(train.cancelled for train in trains):
        refuse("first", phrase("every train that is left would be cancelled"))
    shift(element, start_s)
    write_pattern(element, every_s, repeat)
    write_train_days(element, trains, usual)
    if run.first_number is not None and run.every_s:
        number = run.first_number + start_s // run.every_s * run.number_step
        put(element, "number.first", number if number >= 0 else run.first_number)
        if (step := _number_step(run, every_s)) != run.number_step:
            put(element, "number.step", step)
    if run.numbers:
        numbers = [str(run.number(n) or "") if n else "" for n in was]
        put(element, "numbers", numbers if any(numbers) else None)
    return {n: new for new, n in enumerate(was, 1) if n}


def _number_step(run: Run, every_s: int) -> int:
    """The step with which trains keep their numbers at another interval, if there is one.

    An even step stays even, since the numbers in between belong to the other direction.
    """
    step, rest = divmod(run.number_step * every_s, run.every_s)
    return run.number_step if rest or not step or (step % 2 and not run.number_step % 2) else step


def followed(editor: Editor, link: Link, run: str, stays: Mapping[int, int]) -> Document | None:
    """A copy of the link that starts at its first occurrence whose trains stay; None if there is none."""
    for occurrence in editor.scenario.occurrences(link):
        ends = zip((link.source, link.target), (occurrence.source, occurrence.target), strict=True)
        repetitions = [stays.get(n) if end.run == run else n for end, n in ends]
        if None not in repetitions:
            element = deepcopy(editor.get(LIST_OF[link.kind], link.id))
            for side, repetition in zip(("from", "to"), repetitions, strict=True):
                if repetition != (element[side].get("repetition") or 1):
                    put(element[side], "repetition", None if repetition == 1 else repetition)
            return element
    return None


def links_of(editor: Editor, run: str) -> list[Link]:
    """Without those that the operation has dropped already, on account of their other run."""
    left = {(kind, link["id"]) for kind in LINK_LISTS for link in editor.all(kind)}
    own = (link for link in editor.scenario.links if run in (link.source.run, link.target.run))
    return [link for link in own if (LIST_OF[link.kind], link.id) in left]


def copy_links(editor: Editor, run: str, heir: str, stays: Mapping[int, int]) -> list[Link]:
    """Gives `heir`, which takes over these trains of the run, their links. Returns those that were copied."""
    copied = []
    for link in links_of(editor, run):
        if copy := followed(editor, link, run, stays):
            kind = LIST_OF[link.kind]
            for end in (copy["from"], copy["to"]):
                end["run"] = heir if end["run"] == run else end["run"]
            editor.add(kind, copy | {"id": editor.free_id(kind, link.id)}, after=link.id)
            copied.append(link)
    return copied


def follow_trains(editor: Editor, run: str, stays: Mapping[int, int], *, taken_over: Sequence[Link] = ()) -> None:
    for link in links_of(editor, run):
        if element := followed(editor, link, run, stays):
            editor.change(LIST_OF[link.kind], link.id).update(element)
        elif link in taken_over:
            editor.remove(LIST_OF[link.kind], link.id)
        else:
            drop_link(editor, link, words.LINK_LACKS_TRAINS)


def drop_link(editor: Editor, link: Link, note: Template, **names: str) -> None:
    editor.remove(LIST_OF[link.kind], link.id)
    if not is_tie(link):
        editor.notes.append(note(link=link_name(editor.scenario, link), **names))
