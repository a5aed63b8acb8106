import pytest

from solver.editing.perform import perform
from solver.formats.scenario import parse_scenario, with_ids
from solver.model.errors import BadInputError
from tests.solver.works.test_planner import railway

NIGHT = {"first": "A", "last": "C", "start": "22:00", "end": "04:00", "days": ["sat"]}


def after(document, operation, **arguments):
    document = with_ids(document)
    changed = perform(document, parse_scenario(document), operation, arguments).document
    parse_scenario(changed)
    return changed


def test_a_possession_is_named_after_its_stretch_and_keeps_its_decisions_when_it_is_changed():
    document = after(railway(), "set_possession", **NIGHT)
    assert document["possessions"] == [
        {"id": "A–C", "stations": ["A", "C"], "from": "22:00", "to": "28:00", "days": ["sat"]}
    ]
    document = after(document, "overrule_train", possession="A–C", run="Up", departure="09:00", treatment="cancel")
    document = after(document, "set_possession", id="A–C", name="Bridge", **NIGHT, tracks=1, slower=2)
    document = after(document, "change", kind="runs", id="Up", new_id="Out")
    [changed] = parse_scenario(document).possessions
    assert (changed.id, changed.tracks, changed.slower_s, changed.overrules[0].run) == ("Bridge", 1, 120, "Out")
    assert (
        "overrules"
        not in after(document, "overrule_train", possession="Bridge", run="Out", departure="09:03")["possessions"][0]
    )


@pytest.mark.parametrize(
    ("arguments", "field"), [({"last": "A"}, "last"), ({"tracks": 2}, "slower"), ({"section": "CD"}, "section")]
)
def test_a_possession_that_does_nothing_is_refused_at_its_field(arguments, field):
    with pytest.raises(BadInputError) as refusal:
        after(railway(), "set_possession", **NIGHT | arguments)
    assert refusal.value.faults[0].path == (field,)


def test_closures_in_a_row_become_one_possession():
    hours = {"from": "22:00", "to": "28:00", "days": ["sat"]}
    closures = [{"id": name, "section": name, **hours} for name in ("BC", "AB")] + [
        {"id": "own", "section": "CD", "from": "01:00", "to": "02:00"}
    ]
    document = after(railway(closures=closures), "plan_as_works", closures=["AB"])
    assert document["possessions"] == [{"id": "A–C", "stations": ["A", "C"], **hours}]
    assert [closure["id"] for closure in document["closures"]] == ["own"]


def test_a_possession_goes_with_its_station():
    document = after(railway(), "set_possession", **NIGHT)
    with pytest.raises(BadInputError, match="the possession “A–C”"):
        after(document, "remove", kind="nodes", id="C")
    assert not after(document, "remove", kind="nodes", id="C", with_dependents=True)["possessions"]
