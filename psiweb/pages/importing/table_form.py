"""The choices for a table: its questions, the roles of its rows and columns, and what its marks mean."""

from dataclasses import replace
from typing import Any

from django import forms

from psiweb.pages.importing.form import ChoicesForm
from services.imports.models import Import
from solver.formats.reading import TABLE_CHOICES, Clock, ImportOptions, Night, RepeatedTrains, TableLayout
from solver.formats.spreadsheets.tables.roles import TableRole
from solver.text.message import phrase, said

ROLES = {
    phrase("Timetable"): {
        TableRole.STATIONS: phrase("Stations"),
        TableRole.TIMES: phrase("Times"),
        TableRole.ARRIVALS: phrase("Arrivals"),
        TableRole.DEPARTURES: phrase("Departures"),
        TableRole.EVENTS: phrase("Arr or dep", context="role in a table"),
        TableRole.AM_PM: phrase("AM or PM"),
        TableRole.REPEAT: phrase("Then every…"),
    },
    phrase("About the train"): {
        TableRole.NUMBER: phrase("Train no."),
        TableRole.LINE: phrase("Line"),
        TableRole.CATEGORY: phrase("Category"),
        TableRole.OPERATOR: phrase("Operator"),
        TableRole.DAYS: phrase("Days"),
        TableRole.COLOR: phrase("Colour"),
        TableRole.MARKS: phrase("Footnotes"),
    },
    phrase("About the station"): {
        TableRole.KM: phrase("Kilometres"),
        TableRole.MILES: phrase("Miles"),
        TableRole.LAT: phrase("Latitude"),
        TableRole.LON: phrase("Longitude"),
        TableRole.CODE: phrase("Station code"),
        TableRole.PLATFORM: phrase("Platform"),
    },
    phrase("In a list of calls"): {
        TableRole.TRAIN_ID: phrase("Train’s id"),
        TableRole.SEQUENCE: phrase("Order", context="role in a table"),
        TableRole.STOPS: phrase("Stop or pass"),
    },
    phrase("Other", context="role in a table"): {
        TableRole.HEADINGS: phrase("Headings"),
        TableRole.NOTE: phrase("Title or note"),
        TableRole.IGNORE: phrase("Leave out"),
    },
}
LAYOUTS: dict[TableLayout, str] = {
    TableLayout.ACROSS: phrase("A column for each train"),
    TableLayout.DOWN: phrase("A row for each train"),
    TableLayout.CALLS: phrase("A row for each call"),
}
_SETTINGS: dict[str, tuple[str, dict[Any, str]]] = {
    "layout": (phrase("Layout", context="of a table"), LAYOUTS),
    "clock": (
        phrase("Clock", context="12 or 24 hours"),
        {
            Clock.FULL: phrase("24 hours"),
            Clock.AM: phrase("12 hours, first train before noon"),
            Clock.PM: phrase("12 hours, first train after noon"),
        },
    ),
    "night": (
        phrase("Last trains after midnight"),
        {Night.EVENING: phrase("Belong to the evening before"), Night.SAME_DAY: phrase("Belong to that morning")},
    ),
    "pattern": (
        phrase("“Then hourly” repeats"),
        {RepeatedTrains.LAST: phrase("The last train"), RepeatedTrains.ALL: phrase("All trains of the last hour")},
    ),
}
_ELSEWHERE = {"form": "import-choices"}
"""For fields that stand beside the sheet, outside the form's element."""


class TableForm(ChoicesForm):
    """Shows one of the file's tables at a time, since each has a field for every row and column."""

    def __init__(self, data: Any, job: Import, shown: int) -> None:
        super().__init__(data, job)
        self.table: dict[str, Any] | None = job.tables[shown] if job.tables else None
        self._questions = job.questions or []
        for name, (label, values) in _SETTINGS.items():
            choices = [("", phrase("As the table shows")), *values.items()]
            self.fields[name] = forms.ChoiceField(label=label, choices=choices, required=False)
        for name in ("roles", "meanings"):
            given = [(text, text) for text in self.initial[name]]
            self.fields[name] = forms.MultipleChoiceField(
                choices=given, required=False, widget=forms.CheckboxSelectMultiple
            )
        self.fields["meaning"] = forms.RegexField(
            r"\S.*=.*\S",
            label=phrase("Explain a mark or a word"),
            help_text=phrase("Such as a = Mon-Fri, s = pass, or Schooldays = ignore."),
            error_messages={"invalid": phrase("Write the mark, an equals sign, and what it means.")},
            required=False,
            strip=True,
        )
        self._add_questions()
        self._strips = {
            f"{axis}-{strip['name']}": strip
            for axis in ("rows", "columns")
            for strip in (self.table or {}).get(axis, ())
        }
        choices_of_role = [(group, list(labels.items())) for group, labels in ROLES.items()]
        for name, strip in self._strips.items():
            label = (
                phrase("Role of row {row}", row=strip["name"])
                if name.startswith("rows")
                else phrase("Role of column {column}", column=strip["name"])
            )
            widget = forms.Select(_ELSEWHERE | {"aria-label": said(label)})
            self.fields[name] = forms.ChoiceField(
                choices=choices_of_role, widget=widget, initial=strip["role"], required=False
            )

    def _add_questions(self) -> None:
        for index, question in enumerate(self._questions):
            choices = [(answer["value"], answer["label"]) for answer in question["answers"]]
            self.fields[f"answer-{index}"] = forms.ChoiceField(
                choices=choices, required=False, widget=forms.RadioSelect(_ELSEWHERE)
            )
            if question["option"] == "meanings":
                self.fields[f"other-{index}"] = forms.CharField(
                    label=phrase("Or in your own words"), required=False, widget=forms.TextInput(_ELSEWHERE)
                )

    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in _SETTINGS]

    def questions(self) -> list[dict[str, Any]]:
        return [
            question | {"field": self[f"answer-{n}"], "other": f"other-{n}" in self.fields and self[f"other-{n}"]}
            for n, question in enumerate(self._questions)
        ]

    def sheet(self) -> dict[str, Any] | None:
        """The table on show, with a field for each row's and column's role."""
        if self.table is None:
            return None
        columns = [column | {"field": self[f"columns-{column['name']}"]} for column in self.table["columns"]]
        rows = [
            row
            | {
                "field": self[f"rows-{row['name']}"],
                "cells": [(text, at in row["left_out"], columns[at]["role"]) for at, text in enumerate(row["cells"])],
            }
            for row in self.table["rows"]
        ]
        return self.table | {"columns": columns, "rows": rows, "layout": LAYOUTS.get(self.table["layout"])}

    def options(self) -> ImportOptions:
        given = self.cleaned_data
        values: dict[str, Any] = {name: given[name] for name in TABLE_CHOICES}
        lists = {"roles": list(given["roles"]), "meanings": [*given["meanings"], given["meaning"]]}
        changed = (name for name in self._strips if name in self.changed_data and given[name])
        lists["roles"] += [f"{self._strips[name]['address']}={given[name]}" for name in changed]
        for index, question in enumerate(self._questions):
            answer = given[f"answer-{index}"]
            if other := given.get(f"other-{index}"):
                answer = f"{question['answers'][0]['value'].rpartition('=')[0]}={other}"
            if question["option"] in lists:
                lists[question["option"]].append(answer)
            elif answer:
                values[question["option"]] = answer
        values |= {name: _latest(texts) for name, texts in lists.items()}
        return replace(super().options(), **values)


def _latest(texts: list[str]) -> tuple[str, ...]:
    """Of several `subject=value` for one subject, the last."""
    return tuple({text.rpartition("=")[0].strip(): text for text in texts if text}.values())
