"""Faults in a user's input, as one text."""

from solver.model.errors import BadInputError, Fault
from solver.text.message import Message, template

_FAULT = template("fault", "{place}: {cause}")
_FAULTS = template("faults", "{faults:lines}")


def faults_in(error: BadInputError) -> str:
    """In English this is `str(error)`."""
    return _FAULTS(faults=map(fault_in_words, error.faults))


def fault_in_words(fault: Fault) -> str:
    return _FAULT(place=fault.place, cause=fault.cause)


def reason_of(error: Exception) -> str:
    """What `str(error)` says, but still a message if the error was raised with one."""
    if isinstance(error, BadInputError):
        return faults_in(error)
    return error.args[0] if len(error.args) == 1 and isinstance(error.args[0], Message) else str(error)
