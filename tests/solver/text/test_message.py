import copy
import json
from gettext import NullTranslations

import numpy as np
import pytest

from solver.model.days import days_of
from solver.text.clashes import SLOT_ENDS
from solver.text.message import TEMPLATES, paragraph, template, with_texts, worded
from solver.text.storing import restored, stored

TRAIN = template("test.train", "the {time:minute} {run}")
WAITS = template("test.waits", "{train} waits {wait:minutes} at {station}.")
LOSES = template("test.loses", "{runs:and} lose a train on {days:days}.", "{runs:and} lose {count:number} trains.")
OWN_TEMPLATES = {one.id: TEMPLATES.pop(one.id) for one in (TRAIN, WAITS, LOSES)}


@pytest.fixture(autouse=True)
def own_templates(monkeypatch):
    """They are declared only while these tests run, since others hold every declared template to a translation."""
    for name, one in OWN_TEMPLATES.items():
        monkeypatch.setitem(TEMPLATES, name, one)


class German(NullTranslations):
    def pgettext(self, context, message):
        return {"test.train": "der {run} von {time}", "test.waits": "{train} wartet in {station} {wait}."}.get(
            context, message
        )


def waiting():
    return WAITS(train=TRAIN(time=27_402, run="S1"), wait=np.int64(150), station="{Zug}")


def test_a_message_is_its_english_text():
    assert waiting() == str(waiting()) == json.loads(json.dumps(waiting())) == "The 07:36 S1 waits 2′30″ at {Zug}."


def test_a_users_name_takes_no_capital():
    assert WAITS(train="iC 5", wait=60, station="Zug") == "iC 5 waits 1 min at Zug."


def test_the_count_chooses_the_form():
    days = days_of("sat", "sun")
    assert LOSES(runs=["S1", "S2"], count=1, days=days) == "S1 and S2 lose a train on Sat, Sun."
    assert LOSES(runs=["S1", "S2", "S3"], count=1200, days=days) == "S1, S2 and S3 lose 1,200 trains."


def test_a_stored_message_is_worded_when_it_is_read():
    [read] = restored(json.loads(json.dumps(stored({"notes": (waiting(),)}))))["notes"]
    assert WAITS.made(read)
    assert worded(copy.deepcopy(read), German()) == "Der S1 von 07:36 wartet in {Zug} 2′30″."


def test_what_another_release_stored_still_shows():
    gone, changed = stored(waiting()) | {"message": "test.gone"}, stored(waiting()) | {"parameters": {}}
    read = restored(["Plain text.", gone, changed])
    assert [worded(text, German()) for text in read] == ["Plain text.", str(waiting()), str(waiting())]
    assert not any(map(WAITS.made, read))


@pytest.mark.parametrize(("missing_s", "told"), [(60, "1 min is"), (30, "0′30″ are"), (90, "1′30″ are")])
def test_a_duration_chooses_the_form_by_its_minutes(missing_s, told):
    assert SLOT_ENDS(time=-60, missing=missing_s) == f"But its slot there ends at 23:59: {told} missing."


def test_only_the_users_texts_in_a_message_are_changed():
    shouted = with_texts(paragraph(waiting(), "Plain."), str.upper)
    assert worded(shouted, German()) == "Der S1 von 07:36 wartet in {ZUG} 2′30″. PLAIN."


def test_runs_that_are_named_like_the_keys_of_a_message_are_none():
    gaps = {"message": {"free": []}, "parameters": {"free": []}, "text": {"free": []}}
    assert restored(gaps) == gaps


def test_wrong_parameters_are_refused():
    with pytest.raises(TypeError, match="takes"):
        TRAIN(time=0)
    with pytest.raises(TypeError, match="needs a type"):
        TRAIN(time=0, run=5)


def test_wrong_templates_are_refused():
    with pytest.raises(ValueError, match="Two templates"):
        template("test.train", "another")
    with pytest.raises(ValueError, match="unknown types"):
        template("test.speed", "{speed:knots}")
