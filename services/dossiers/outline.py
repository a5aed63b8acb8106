"""What a planner chooses and writes for a dossier."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from services.fields import storable
from solver.model.errors import BadInputError, Fault
from solver.text.languages import LANGUAGES
from solver.text.message import phrase

MOST_VARIANTS, MOST_CORRIDORS, MOST_HUBS = 4, 8, 8
LONGEST = {"title": 120, "author": 120, "summary": 900, "conclusion": 10_000, "assumptions": 10_000, "day": 10}
"""In characters. The summary shares the first page with the figures."""
LONGEST_NAME, LONGEST_TEXT = 40, 5000


@dataclass(frozen=True, kw_only=True)
class VariantChoice:
    solve: int
    name: str
    text: str = ""


@dataclass(frozen=True, kw_only=True)
class Outline:
    title: str
    author: str = ""
    summary: str = ""
    conclusion: str = ""
    assumptions: str = ""
    today: VariantChoice | None = None
    variants: tuple[VariantChoice, ...] = ()
    language: str = "en"
    """That of psiweb's own words in it."""
    day: str = ""
    """A weekday or a date. Empty for an ordinary working day."""
    hour: int = 7
    """That of the network graphics, diagrams and clocks."""
    corridors: tuple[tuple[str, ...], ...] = ()
    """Each by its stations."""
    hubs: tuple[str, ...] = ()

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> "Outline":
        parts = {
            "today": VariantChoice(**stored["today"]) if stored.get("today") else None,
            "variants": tuple(VariantChoice(**one) for one in stored.get("variants", ())),
            "corridors": tuple(map(tuple, stored.get("corridors", ()))),
            "hubs": tuple(stored.get("hubs", ())),
        }
        return cls(**{**stored, **parts})

    def stored(self) -> dict[str, Any]:
        return asdict(self)

    @property
    def choices(self) -> dict[str, VariantChoice]:
        """Today and the variants, each under the place that a fault in it names."""
        variants = {f"variants.{n}": variant for n, variant in enumerate(self.variants)}
        return ({"today": self.today} if self.today else {}) | variants

    def check(self) -> None:
        """It may be incomplete, so that a text can be kept before there are timetables for it."""
        if faults := [Fault(place, cause, (place,)) for place, cause in self._faults()]:
            raise BadInputError(faults)

    def _faults(self) -> Iterator[tuple[str, str]]:
        texts = [(name, getattr(self, name), longest) for name, longest in LONGEST.items()]
        names: set[str] = set()
        for place, choice in self.choices.items():
            texts += [(f"{place}.name", choice.name, LONGEST_NAME), (f"{place}.text", choice.text, LONGEST_TEXT)]
            if not choice.name.strip() or choice.name in names:
                yield f"{place}.name", phrase("needs a name of its own")
            names.add(choice.name)
        for place, text, longest in texts:
            if len(text) > longest:
                yield (
                    place,
                    phrase(
                        "has {length:number} characters; the limit is {limit:number}", length=len(text), limit=longest
                    ),
                )
            elif storable(text) != text:
                yield place, phrase("holds a character that cannot be stored")
        if not self.title.strip():
            yield "title", phrase("the dossier needs a title")
        if self.language not in LANGUAGES:
            yield "language", phrase("must be {choices:or}", choices=list(LANGUAGES))
        if not 0 <= self.hour <= 23:
            yield "hour", phrase("must be from 0 to 23")
        for name, most in (("variants", MOST_VARIANTS), ("corridors", MOST_CORRIDORS), ("hubs", MOST_HUBS)):
            if len(getattr(self, name)) > most:
                yield name, phrase("choose at most {most}", most=most)
