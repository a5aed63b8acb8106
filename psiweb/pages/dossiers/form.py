"""The form in which a planner chooses what a dossier shows, and writes its text."""

import json
from collections.abc import Iterator
from typing import Any

from django import forms

from psiweb.pages.comparing import choice
from psiweb.pages.frame import Frame
from services.dossiers.outline import LONGEST, LONGEST_NAME, LONGEST_TEXT, MOST_VARIANTS, Outline, VariantChoice
from services.dossiers.selectors import timetables_for_dossier, variant_name
from services.scenarios.parsing import ParsedScenario
from solver.model.days import WEEK
from solver.plots.corridor import default_corridors
from solver.reports.dossier.choosing import suggested_hubs
from solver.text.languages import LANGUAGES
from solver.text.message import phrase, said, value_phrase

_PLACES = ("today", *(f"variants.{n}" for n in range(MOST_VARIANTS)))


class _Text(forms.CharField):
    """A browser sends a line's end as two characters, though it counted one against the limit."""

    def __init__(self, label: str, rows: int, longest: int, **options: Any) -> None:
        widget = forms.Textarea({"rows": rows, "maxlength": longest})
        super().__init__(label=label, required=False, widget=widget, **options)

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")


class DossierForm(forms.Form):
    revision = forms.IntegerField(widget=forms.HiddenInput)
    title = forms.CharField(label=phrase("Title"), max_length=LONGEST["title"])
    author = forms.CharField(label=phrase("Published by"), max_length=LONGEST["author"], required=False)
    summary = _Text(phrase("Summary"), 4, LONGEST["summary"], help_text=phrase("On the first page, above the figures."))
    conclusion = _Text(
        phrase("Conclusion"), 4, LONGEST["conclusion"], help_text=phrase("A chapter of its own, if you write one.")
    )
    assumptions = _Text(
        phrase("Further assumptions"),
        3,
        LONGEST["assumptions"],
        help_text=phrase("Those of the figures are stated in any case."),
    )
    language = forms.ChoiceField(label=phrase("Language"), choices=LANGUAGES.items())
    day = forms.ChoiceField(label=phrase("Day"), required=False)
    hour = forms.TypedChoiceField(
        label=phrase("Hour of the drawings"), coerce=int, choices=[(hour, f"{hour:02}:00") for hour in range(24)]
    )
    corridors = forms.MultipleChoiceField(
        label=phrase("Corridors"), required=False, widget=forms.CheckboxSelectMultiple
    )
    hubs = forms.MultipleChoiceField(label=phrase("Hubs"), required=False, widget=forms.CheckboxSelectMultiple)

    def __init__(self, data: Any, frame: Frame, outline: Outline, revision: int) -> None:
        initial = outline.stored() | {"revision": revision, "corridors": list(map(json.dumps, outline.corridors))}
        initial |= {f"{place}.name": name for place, name in zip(_PLACES, _usual_names(), strict=True)}
        for place, variant in outline.choices.items():
            initial |= {f"{place}.{key}": value for key, value in vars(variant).items()}
        super().__init__(data, initial=initial)
        scenario, timetables = frame.draft.scenario, _timetables(frame, outline)
        for place in _PLACES:
            self.fields[f"{place}.solve"] = forms.ChoiceField(
                label=phrase("Timetable"), choices=timetables, required=False
            )
            self.fields[f"{place}.name"] = forms.CharField(
                label=phrase("Name"), max_length=LONGEST_NAME, required=False
            )
            self.fields[f"{place}.text"] = _Text(phrase("Description"), 2, LONGEST_TEXT)
        days = {"": phrase("An ordinary day")} | {day: value_phrase(WEEK.name(day)) for day in WEEK.days}
        days |= {
            day: value_phrase(scenario.calendar.name(day))
            for day in (frame.day, outline.day)
            if scenario.calendar.find(day)
        } | days
        hubs = dict.fromkeys((*outline.hubs, *suggested_hubs(scenario)))
        offered = {
            "day": list(({outline.day: outline.day} | days).items()),
            "corridors": list(_corridors(scenario, outline).items()),
            "hubs": [(node, scenario.nodes[node].name if node in scenario.nodes else node) for node in hubs],
        }
        for name, choices in offered.items():
            self.fields[name].choices = choices  # type: ignore[attr-defined]

    def clean(self) -> None:
        for place in _PLACES:
            if self.cleaned_data.get(f"{place}.text") and self.cleaned_data.get(f"{place}.solve") == "":
                self.add_error(f"{place}.solve", phrase("Choose a timetable, or remove the description."))

    def rows(self) -> list[tuple[list[forms.BoundField], bool]]:
        """Today's fields and each variant's, and whether they are in use."""
        rows = [[self[f"{place}.{key}"] for key in ("solve", "name", "text")] for place in _PLACES]
        return [(row, n < 2 or bool(row[0].value() or row[2].value())) for n, row in enumerate(rows)]

    def outline(self) -> Outline:
        given = self.cleaned_data
        today, *variants = (
            VariantChoice(solve=int(solve), name=given[f"{place}.name"] or usual, text=given[f"{place}.text"])
            if (solve := given[f"{place}.solve"])
            else None
            for place, usual in zip(_PLACES, _usual_names(), strict=True)
        )
        return Outline(
            **{name: given[name] for name in (*LONGEST, "language", "hour")},
            today=today,
            variants=tuple(filter(None, variants)),
            corridors=tuple(tuple(json.loads(one)) for one in given["corridors"]),
            hubs=tuple(given["hubs"]),
        )


def _usual_names() -> Iterator[str]:
    yield said(phrase("Today"))
    yield from map(variant_name, range(MOST_VARIANTS))


def _timetables(frame: Frame, outline: Outline) -> list[tuple[str, Any]]:
    solves = timetables_for_dossier(user=frame.user, team=frame.scenario.team)
    chosen = solves.filter(pk__in=[one.solve for one in outline.choices.values()])
    groups = (
        (scenario, [(value.removeprefix("solve-"), label) for value, label in entries if value.startswith("solve-")])
        for scenario, entries in choice.options(frame, list(chosen))
    )
    return [("", phrase("None")), *(group for group in groups if group[1])]


def _corridors(scenario: ParsedScenario, outline: Outline) -> dict[str, str]:
    """The chosen ones stay on offer, whatever has become of the lines that they were taken from."""

    def name(node: str) -> str:
        return scenario.nodes[node].name if node in scenario.nodes else node

    chosen = {json.dumps(nodes): f"{name(nodes[0])} – {name(nodes[-1])}" for nodes in outline.corridors}
    offered = {json.dumps(one.nodes): one.name for one in default_corridors(scenario)}
    return chosen | offered
