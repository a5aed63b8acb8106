from typing import Any

from django import forms
from django.utils.translation import gettext_lazy

from psiweb.pages.importing.matches import MatchFields
from services.imports.models import Import
from services.imports.options import restored
from services.networks.models import Network
from solver.formats.gtfs.catalogue import MODE_NAMES
from solver.formats.perimeter import PERIMETER_LISTS
from solver.formats.reading import DEFAULT_MODES, FileKind, ImportOptions
from solver.model.date_lists import parse_date
from solver.text.message import phrase

LISTS = ("modes", "agencies", "lines")


def _date_field(label: str, help_text: str = "") -> forms.DateField:
    widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
    return forms.DateField(required=False, label=label, help_text=help_text, widget=widget)


def _choice_label(option: str, choice: dict[str, Any]) -> str:
    name = MODE_NAMES.get(choice["value"], choice["label"]) if option == "modes" else choice["label"]
    return phrase("{name} ({count:number})", name=name, count=choice["trips"])


class ChoicesForm(forms.Form):
    """It has only the fields that the kind of file takes, and begins with the choices behind the preview."""

    first_date = _date_field(phrase("From", context="first date"))
    last_date = _date_field(phrase("Until", context="last date"))
    date = _date_field(phrase("Or one date alone"), help_text=phrase("Its trains then run every day."))
    platforms = forms.BooleanField(required=False, label=phrase("Keep the platforms"))
    modes = forms.MultipleChoiceField(
        label=phrase("Modes", context="of transport"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": gettext_lazy("Choose at least one mode.")},
    )
    agencies = forms.MultipleChoiceField(label=phrase("Agencies"), required=False, widget=forms.CheckboxSelectMultiple)
    lines = forms.MultipleChoiceField(label=phrase("Lines"), required=False, widget=forms.CheckboxSelectMultiple)
    window = forms.FloatField(
        label=phrase("Window, minutes"),
        min_value=0,
        help_text=phrase("How far the solver may move any time, either way."),
    )
    wanted = forms.BooleanField(required=False, label=phrase("Own times as wanted times"))

    def __init__(self, data: Any, job: Import) -> None:
        self.covered = ""
        given = restored(job.options)
        initial = vars(given) | {"date": job.date or given.date, "modes": given.modes or DEFAULT_MODES}
        initial |= {name: ", ".join(getattr(given, name)) for name in PERIMETER_LISTS} | {"network": job.network_id}
        if job.choices and (calendar := (job.document or {}).get("calendar")):
            initial |= {"first_date": parse_date(calendar["from"]), "last_date": parse_date(calendar["to"])}
        super().__init__(data, initial=initial)
        if job.kind in ("", FileKind.SCENARIO, FileKind.WORKBOOK):
            self.fields.clear()
        elif job.choices:
            self._offer(job.choices)
        else:
            self.fields = {name: self.fields[name] for name in ("window", "wanted")}
        self.matching: MatchFields | None = None
        if job.kind in (FileKind.GTFS, FileKind.TABLE):
            self._offer_networks(job)
        if job.whole_network:
            self.fields |= {name: forms.CharField(required=False) for name in PERIMETER_LISTS}

    def _offer_networks(self, job: Import) -> None:
        if networks := Network.objects.filter(team=job.team).defer("document"):
            self.fields["network"] = forms.ModelChoiceField(
                networks,
                label=phrase("Network"),
                empty_label=phrase("Infer it from the trains"),
                help_text=phrase(
                    "A network from the library stays as it is. The trains are laid on it, and cut at its edge."
                ),
                required=False,
            )
        if job.network:
            corrections = [(text, text) for text in self.initial["matches"]]
            self.fields["matches"] = forms.MultipleChoiceField(
                choices=corrections, required=False, widget=forms.CheckboxSelectMultiple
            )
            self.matching = MatchFields(self, job.network, job.matches or [])

    def _offer(self, offered: dict[str, Any]) -> None:
        for name in LISTS:
            # An agency need not have an id.
            labels = {each["value"] or each["label"]: _choice_label(name, each) for each in offered[name]}
            self.fields[name].choices = list(labels.items())  # type: ignore[attr-defined]
            self.initial[name] = [value for value in self.initial[name] if value in labels]
        if dates := list(offered["dates"]):
            self.covered = phrase("The feed runs from {first} to {last}.", first=dates[0], last=dates[-1])

    def network(self) -> Network | None:
        return self.cleaned_data.get("network")

    def options(self) -> ImportOptions:
        given = self.cleaned_data
        values: dict[str, Any] = {
            name: given[name] for name in ("date", "platforms", "window", "wanted") if name in given
        }
        if "date" in given and not given["date"]:
            values |= {"first_date": given["first_date"], "last_date": given["last_date"], "all_dates": True}
        values |= {name: tuple(given[name]) for name in LISTS if name in given}
        values |= {name: (given[name],) for name in PERIMETER_LISTS if given.get(name)}
        if self.matching and "network" not in self.changed_data:
            values["matches"] = self.matching.corrections()
        return ImportOptions(**values, intervals_in_names=True, symmetry=True)
