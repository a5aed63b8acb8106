"""Forms only parse. The services validate, and their faults are shown at the fields."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext_lazy

from services.errors import ForbiddenError, StaleError, WrongStateError
from services.solves.options import LARGEST_SEED, LONGEST_TIME_LIMIT_S, SolveOptions
from solver.formats.scenario import on_screen
from solver.model.errors import BadInputError
from solver.model.result import Formulation, Method
from solver.text.faults import fault_in_words, reason_of
from solver.text.message import capitalised, phrase


@contextmanager
def faults_shown_in(form: forms.BaseForm) -> Iterator[None]:
    """Put each fault at the field that its path or place names, and else at the top of the form."""
    try:
        yield
    except BadInputError as error:
        for fault in on_screen(error).faults:
            name = next((name for name in form.fields if fault.path == (name,) or fault.place == name), None)
            form.add_error(name, capitalised(fault.cause) if name else fault_in_words(fault))


@contextmanager
def refusals_as_toasts(request: HttpRequest, *, forbidden_too: bool = False) -> Iterator[None]:
    """For a button, or a dialog that has closed by the time of the answer."""
    try:
        yield
    except (BadInputError, StaleError, WrongStateError, ForbiddenError) as error:
        if isinstance(error, ForbiddenError) and not forbidden_too:
            raise
        text = reason_of(on_screen(error))
        messages.error(
            request, phrase("Not saved. {cause}", cause=capitalised(text)) if isinstance(error, BadInputError) else text
        )


class SolveForm(forms.Form):
    time_limit = forms.FloatField(
        label=phrase("Time limit, seconds"),
        initial=SolveOptions.time_limit,
        min_value=0.1,
        max_value=LONGEST_TIME_LIMIT_S,
    )
    seed = forms.IntegerField(
        label=phrase("Seed"), initial=SolveOptions.seed, min_value=0, max_value=LARGEST_SEED, required=False
    )
    method = forms.ChoiceField(
        label=phrase("Method"),
        choices=[
            (Method.EXACT, phrase("Exact: the whole day at once")),
            (Method.PERIODIC, phrase("Periodic: folded onto one period")),
        ],
        initial=SolveOptions.method,
    )
    keep_trains = forms.BooleanField(required=False)
    stop_early = forms.BooleanField(required=False)
    for_passengers = forms.BooleanField(required=False)
    day = forms.CharField(required=False)
    period = forms.CharField(
        label=phrase("Period"),
        required=False,
        help_text=phrase("Minutes, auto or none"),
        widget=forms.TextInput({"placeholder": gettext_lazy("the scenario’s"), "autocomplete": "off"}),
    )
    formulation = forms.ChoiceField(
        label=phrase("Formulation"),
        choices=[(Formulation.NODES, phrase("Nodes", context="formulation")), (Formulation.CYCLES, phrase("Cycles"))],
        required=False,
    )

    def clean_period(self) -> float | str | None:
        text: str = self.cleaned_data["period"].lower()
        try:
            return float(text.replace(",", "."))
        except ValueError:
            return text or None

    def options(self) -> SolveOptions:
        given: dict[str, Any] = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        # The passengers have a button of their own, and the fields for the other button do not apply to it.
        ordinary = ("keep_trains", "stop_early", "method", "period", "formulation")
        for name in ordinary if given["for_passengers"] else ("day",):
            given.pop(name, None)
        return SolveOptions(**given)
