"""What the place of a fault calls the things in a file, as in `run 'S1', stop 2`."""

from solver.text.message import template

_NOUNS = (
    *("scenario", "node", "station", "platform", "exclusion", "move", "approach", "section", "headway", "closure"),
    *("run", "omission", "second trip", "stop", "connection", "dependency", "turnaround", "coupling", "symmetry"),
    *("corridor", "possession", "overrule", "measure", "holiday", "period"),
    *("timetable", "status", "conflict", "train", "path", "transition", "interval"),
    *("trainrun", "colour", "category", "frequency", "time category"),
)
_IN_WORDS = {noun: template(f"place.noun.{noun.replace(' ', '_')}", noun)() for noun in _NOUNS}


def noun_in_words(noun: str) -> str:
    """It has no article, so a sentence can hold it only as a label."""
    return _IN_WORDS.get(noun, noun)
