"""The form fields of the Compare and Analysis screens. Their values are kept in the address."""

import re
from typing import Any

from django import forms
from django.http import QueryDict

from solver.analysis.fleet import LEAST_TURN_S, LONGEST_LEAST_TURN_MIN
from solver.model.clock import LAST_S, format_duration, parse_clock, to_seconds, without_primes
from solver.text.message import phrase


class Choices(forms.Form):
    """What the address leaves out takes its default. So does a faulty value, which is marked: a page always shows."""

    def __init__(self, query: QueryDict, fields: dict[str, forms.Field]) -> None:
        super().__init__(
            {name: query.get(name) or field.initial for name, field in fields.items()}, auto_id="choice-%s"
        )
        self.fields.update(fields)
        self.is_valid()

    def value(self, name: str) -> Any:
        field = self.fields[name]
        return self.cleaned_data[name] if name in self.cleaned_data else field.to_python(field.initial)


class MinutesField(forms.Field):
    """Typed as `3`, `2.5` or `2:30`; its value is seconds."""

    def __init__(self, label: str, initial_s: int, most: int, least: int = 0) -> None:
        widget = forms.TextInput({"inputmode": "decimal", "autocomplete": "off", "size": 5})
        super().__init__(label=label, initial=format_duration(initial_s), widget=widget, required=False)
        self.least, self.most = least, most

    def to_python(self, value: Any) -> int:
        typed = without_primes(str(value).strip())
        if match := re.fullmatch(r"([0-9]{1,4})(?::([0-5][0-9])|([.,][0-9]{1,6}))?", typed):
            seconds = to_seconds(float(match[1] + (match[3] or "").replace(",", "."))) + int(match[2] or 0)
            if 60 * self.least <= seconds <= 60 * self.most:
                return seconds
        raise forms.ValidationError(
            phrase("Give {least} to {most} minutes, such as 3 or 2.5.", least=self.least, most=self.most)
        )


class ClockField(forms.Field):
    """Typed as `7`, `7:30`, `7.30` or `0730`; its value is seconds."""

    def __init__(self, label: str, initial: str) -> None:
        widget = forms.TextInput({"class": "clock", "inputmode": "decimal", "autocomplete": "off"})
        super().__init__(label=label, initial=initial, widget=widget, required=False)

    def to_python(self, value: Any) -> int:
        match = re.fullmatch(r"([0-9]{1,2})(?:[:.]?([0-9]{2}))?", str(value).strip())
        time_s = parse_clock(f"{match[1]}:{match[2] or '00'}") if match else None
        if time_s is None or time_s > LAST_S:
            raise forms.ValidationError(phrase("Give a time from 00:00 to 47:59."))
        return time_s


def one_of(label: str, choices: list[Any], initial: str = "") -> forms.ChoiceField:
    field = forms.ChoiceField(label=label, choices=choices, initial=initial, required=False)
    field.error_messages["invalid_choice"] = phrase("That is not among the choices here.")
    return field


def whole_number(label: str, initial: int, least: int, most: int) -> forms.IntegerField:
    return forms.IntegerField(label=label, initial=initial, min_value=least, max_value=most, required=False)


def least_turn_field() -> MinutesField:
    return MinutesField(phrase("Least time to turn, min"), LEAST_TURN_S, most=LONGEST_LEAST_TURN_MIN)
