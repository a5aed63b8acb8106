"""What an operator reads of a planner's note."""

import pytest

from services.offers import actions
from services.offers.discretion import without_rivals
from services.offers.drafting import create_request
from tests.conftest import member
from tests.negotiation import wish

MASKED = {
    "Südostbahns train comes first.": "[another operator] train comes first.",
    "Südostbahn's train, SUEDOSTBAHN’s train": "[another operator]'s train, [another operator]’s train",
    "Ask Sudost-Bahn or Südost Bahn Cargo AG.": "Ask [another operator] or [another operator].",
    "Der Südostbahnzug hat Vorrang.": "Der [another operator] hat Vorrang.",
    "Su\u0308dostbahn": "[another operator]",
    "It clashes with “gravel trains, autumn”.": "It clashes with “[another request]”.",
    "Talk to @zoe.keller, to Zoë Brändli or to Mrs Braendli.": (
        "Talk to @[another person], to [another person] or to Mrs [another person]."
    ),
    "Mail zk@sob.example about Kellers idea.": "Mail [another person] about [another person] idea.",
    "Behind GX7, gx-7 and the GX 7s.": "Behind [another train], [another train] and the [another train].",
}
KEPT = [
    "R1 of Lakeside leaves A at 08:02; Lakesides cargo follows.",
    "GX 70 and GX71 are not it.",
    "@operator, ask planner about the gravel in autumn.",
    "Secret plan",
    "[another operator] and [another train]",
]


@pytest.fixture
def note(talks):
    rival = member("operator", name="zoe.keller", operator="Südostbahn Cargo AG")
    rival.first_name, rival.last_name, rival.email = "Zoë", "Brändli", "zk@sob.example"
    rival.save()
    sent, _unsent = (
        create_request(user=rival, scenario=talks.scenario, title=title, parts={"runs": [wish("GX 7")]})
        for title in ("Gravel trains: autumn", "Secret plan")
    )
    actions.submit(user=rival, request=sent)
    talks.taken(talks.operator, wish())
    return lambda text: without_rivals(text, talks.scenario, "Lakeside")


def test_a_rival_is_hidden_in_any_spelling(note):
    assert {text: note(text) for text in MASKED} == MASKED


def test_other_words_stay(note):
    assert list(map(note, KEPT)) == KEPT
