"""Faults in a user's input, as one text."""

from solver.model.errors import BadInputError
from solver.text.message import template

_FAULT = template("fault", "{place}: {cause}")
_FAULTS = template("faults", "{faults:lines}")


def faults_in(error: BadInputError) -> str:
    """In English this is `str(error)`."""
    return _FAULTS(faults=[_FAULT(place=fault.place, cause=fault.cause) for fault in error.faults])
