from typing import Any

from django import forms

from services.imports.models import Import
from services.imports.options import restored
from solver.formats.reading import DEFAULT_MODES, FileKind, ImportOptions

LISTS = ("modes", "agencies", "lines")


class ChoicesForm(forms.Form):
    """It has only the fields that the kind of file takes, and begins with the choices behind the preview."""

    date = forms.DateField(required=False, widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"))
    modes = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple, error_messages={"required": "Choose at least one mode."}
    )
    agencies = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)
    lines = forms.MultipleChoiceField(required=False, widget=forms.CheckboxSelectMultiple)
    window = forms.FloatField(
        label="Window, minutes", min_value=0, help_text="How far the solver may move any time, either way."
    )
    wanted = forms.BooleanField(required=False, label="Own times as wanted times")

    def __init__(self, data: Any, job: Import) -> None:
        given = restored(job.options)
        initial = vars(given) | {"date": job.date or given.date, "modes": given.modes or DEFAULT_MODES}
        super().__init__(data, initial=initial)
        if job.kind in ("", FileKind.SCENARIO, FileKind.WORKBOOK):
            self.fields.clear()
        elif job.choices:
            self._offer(job.choices)
        else:
            self.fields = {name: self.fields[name] for name in ("window", "wanted")}

    def _offer(self, offered: dict[str, Any]) -> None:
        for name in LISTS:
            # An agency need not have an id.
            labels = {each["value"] or each["label"]: f"{each['label']} ({each['trips']:,})" for each in offered[name]}
            self.fields[name].choices = list(labels.items())  # type: ignore[attr-defined]
            self.initial[name] = [value for value in self.initial[name] if value in labels]
        if dates := list(offered["dates"]):
            self.fields["date"].help_text = f"The feed runs from {dates[0]} to {dates[-1]}."

    def options(self) -> ImportOptions:
        given: dict[str, Any] = {name: tuple(v) if name in LISTS else v for name, v in self.cleaned_data.items()}
        return ImportOptions(**given)
