"""Who may do what to a request, and in which state."""

from typing import NamedTuple

from django.db import models

from services.teams.rules import NEGOTIATE, REQUEST_PATHS, Permission


class State(models.TextChoices):
    PRIVATE = "private", "Private"
    SUBMITTED = "submitted", "Submitted"
    ELABORATION = "elaboration", "In elaboration"
    DRAFT_OFFER = "draft_offer", "Draft offer"
    OBSERVATIONS = "observations", "Observations"
    FINAL_OFFER = "final_offer", "Final offer"
    AGREED = "agreed", "Agreed"
    REJECTED = "rejected", "Rejected"
    WITHDRAWN = "withdrawn", "Withdrawn"


IN_WORK = (State.ELABORATION, State.OBSERVATIONS)
"""Its runs are in the working copy, and free to move."""
OFFERED = (State.DRAFT_OFFER, State.FINAL_OFFER)
PROMISED = (*OFFERED, State.AGREED)
UNSETTLED = (*IN_WORK, *OFFERED)
"""Taken up, and neither agreed nor ended."""
TAKEN = (*IN_WORK, *PROMISED)
CLOSED = (State.REJECTED, State.WITHDRAWN)


class Transition(NamedTuple):
    rule: Permission
    sources: tuple[State, ...]
    deed: str
    """As the log tells it."""


MOVES = {
    "submit": Transition(REQUEST_PATHS, (State.PRIVATE,), "submitted the request"),
    "take": Transition(NEGOTIATE, (State.SUBMITTED,), "took the request up"),
    "return": Transition(NEGOTIATE, (State.SUBMITTED,), "returned the request"),
    "offer": Transition(NEGOTIATE, IN_WORK, "made an offer"),
    "refuse": Transition(NEGOTIATE, IN_WORK, "refused the request"),
    "object": Transition(REQUEST_PATHS, (State.DRAFT_OFFER,), "objected to the offer"),
    "answer": Transition(NEGOTIATE, (State.OBSERVATIONS,), "answered the objection"),
    "confirm": Transition(NEGOTIATE, (State.DRAFT_OFFER,), "confirmed the offer as final"),
    "accept": Transition(REQUEST_PATHS, OFFERED, "accepted the offer"),
    "decline": Transition(REQUEST_PATHS, (State.FINAL_OFFER,), "declined the offer"),
    "reopen": Transition(NEGOTIATE, (State.AGREED,), "reopened the agreement"),
    "withdraw": Transition(REQUEST_PATHS, (State.SUBMITTED, *TAKEN), "withdrew the request"),
    # Only ever a consequence of accepting a change, so no state offers it.
    "replace": Transition(REQUEST_PATHS, (), "accepted a change in place of this path"),
}
