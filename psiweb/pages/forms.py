"""Forms only parse. The services validate, and their faults are shown at the fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from services.errors import ForbiddenError, StaleError, WrongStateError
from services.solves.options import LARGEST_SEED, LONGEST_TIME_LIMIT_S, SolveOptions
from solver.formats.scenario import on_screen
from solver.model.errors import BadInputError
from solver.model.result import Formulation, Method


@contextmanager
def faults_shown_in(form: forms.BaseForm) -> Iterator[None]:
    """Put each fault at the field that its path or place names, and else at the top of the form."""
    try:
        yield
    except BadInputError as error:
        for fault in on_screen(error).faults:
            name = next((name for name in form.fields if fault.path == (name,) or fault.place == name), None)
            form.add_error(name, f"{fault.cause[:1].upper()}{fault.cause[1:]}" if name else str(fault))


@contextmanager
def refusals_as_toasts(request: HttpRequest, *, forbidden_too: bool = False) -> Iterator[None]:
    """For a button, or a dialog that has closed by the time of the answer."""
    try:
        yield
    except (BadInputError, StaleError, WrongStateError, ForbiddenError) as error:
        if isinstance(error, ForbiddenError) and not forbidden_too:
            raise
        text = str(on_screen(error))
        messages.error(
            request, f"Not saved. {text[:1].upper()}{text[1:]}" if isinstance(error, BadInputError) else text
        )


class SolveForm(forms.Form):
    time_limit = forms.FloatField(
        label="Time limit, seconds", initial=SolveOptions.time_limit, min_value=0.1, max_value=LONGEST_TIME_LIMIT_S
    )
    seed = forms.IntegerField(initial=SolveOptions.seed, min_value=0, max_value=LARGEST_SEED, required=False)
    method = forms.ChoiceField(
        choices=[(Method.EXACT, "Exact: the whole day at once"), (Method.PERIODIC, "Periodic: folded onto one period")],
        initial=SolveOptions.method,
    )
    keep_trains = forms.BooleanField(required=False)
    period = forms.CharField(
        required=False,
        help_text="Minutes, auto or none",
        widget=forms.TextInput({"placeholder": "the scenario’s", "autocomplete": "off"}),
    )
    formulation = forms.ChoiceField(choices=[(kind, kind.title()) for kind in Formulation], required=False)

    def clean_period(self) -> float | str | None:
        text: str = self.cleaned_data["period"].lower()
        try:
            return float(text.replace(",", "."))
        except ValueError:
            return text or None

    def options(self) -> SolveOptions:
        given: dict[str, Any] = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        return SolveOptions(**given)
