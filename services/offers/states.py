"""Who may do what to a request, and in which state."""

from typing import NamedTuple

from django.db import models

from services.teams.rules import NEGOTIATE, REQUEST_PATHS, Permission
from solver.text.message import phrase


class State(models.TextChoices):
    PRIVATE = "private", phrase("Private", context="request")
    SUBMITTED = "submitted", phrase("Submitted")
    ELABORATION = "elaboration", phrase("In elaboration")
    DRAFT_OFFER = "draft_offer", phrase("Draft offer")
    OBSERVATIONS = "observations", phrase("Observations")
    FINAL_OFFER = "final_offer", phrase("Final offer")
    AGREED = "agreed", phrase("Agreed")
    REJECTED = "rejected", phrase("Rejected")
    WITHDRAWN = "withdrawn", phrase("Withdrawn")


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
    "submit": Transition(REQUEST_PATHS, (State.PRIVATE,), phrase("submitted the request")),
    "take": Transition(NEGOTIATE, (State.SUBMITTED,), phrase("took the request up")),
    "return": Transition(NEGOTIATE, (State.SUBMITTED,), phrase("returned the request")),
    "offer": Transition(NEGOTIATE, IN_WORK, phrase("made an offer")),
    "refuse": Transition(NEGOTIATE, IN_WORK, phrase("refused the request")),
    "object": Transition(REQUEST_PATHS, (State.DRAFT_OFFER,), phrase("objected to the offer")),
    "answer": Transition(NEGOTIATE, (State.OBSERVATIONS,), phrase("answered the objection")),
    "confirm": Transition(NEGOTIATE, (State.DRAFT_OFFER,), phrase("confirmed the offer as final")),
    "accept": Transition(REQUEST_PATHS, OFFERED, phrase("accepted the offer")),
    "decline": Transition(REQUEST_PATHS, (State.FINAL_OFFER,), phrase("declined the offer")),
    "reopen": Transition(NEGOTIATE, (State.AGREED,), phrase("reopened the agreement")),
    "withdraw": Transition(REQUEST_PATHS, (State.SUBMITTED, *TAKEN), phrase("withdrew the request")),
    # Only ever a consequence of accepting a change, so no state offers it.
    "replace": Transition(REQUEST_PATHS, (), phrase("accepted a change in place of this path")),
}
