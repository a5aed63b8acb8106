"""Two planners in `valley`: an edit lands once, keeps what it did not touch, and is undone field by field."""

from datetime import timedelta
from random import Random

import pytest
from django.utils import timezone

from services.drafts.actions import perform_on
from services.drafts.clashes import OvertakenError
from services.drafts.draft import WorkingCopy
from services.drafts.models import Receipt
from services.scenarios.actions import create_scenario
from solver.editing.perform import perform
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from tests.solver.editing.trying import after, element, valley

WAY = ["A", "B", "C"]
TRIP = "change_stop", {"run": "up", "position": 2, "way": WAY, "trip": "10"}
DWELL = "change_stop", {"run": "up", "position": 1, "way": WAY, "dwell": "2"}
FIRST = "set_pattern", {"run": "up", "first": "05:06"}
LAST = "set_pattern", {"run": "up", "last": "09:36"}
CANCEL = "cancel_trains", {"run": "up", "first": "07:06"}
EXTEND = "extend_route", {"run": "up", "to": "D", "at_start": True}
MEET = {"kind": "connections", "id": "meet"}
SEPARATE = [
    TRIP,
    DWELL,
    FIRST,
    LAST,
    CANCEL,
    ("change_stop", {"run": "up", "position": 1, "way": WAY, "trip": "6-9"}),
    ("cancel_trains", {"run": "up", "first": "08:06", "days": ["wed"]}),
    ("set_train_days", {"run": "up", "first": "06:06", "days": ["mon", "wed"]}),
    ("change", {"kind": "runs", "id": "up", "weight": 2}),
    ("change", {"kind": "runs", "id": "up", "color": "red"}),
    ("change", {"kind": "nodes", "id": "B", "tracks": 3}),
    ("change", {"kind": "nodes", "id": "B", "min_transfer": 4}),
    ("change_link", MEET | {"max": "14"}),
    ("change_link", MEET | {"weight": "3"}),
    ("change_scenario", {"period": 60}),
]
"""No two of them set the same field."""


class Shared:
    def __init__(self, user, team):
        self.user, self.pk = user, create_scenario(user=user, team=team, document=valley()).pk

    def do(self, operation, arguments, **options):
        return perform_on(WorkingCopy(self.user, self.pk, locked=True), operation, arguments, **options)

    def undo(self, performed):
        return self.do("undo", {"revision": performed.revision})

    @property
    def document(self):
        return WorkingCopy(self.user, self.pk).document


@pytest.fixture
def shared(planner, team):
    return Shared(planner, team)


def just(*steps):
    """The valley as it would be had only these been done."""
    document = valley()
    for operation, arguments in steps:
        document = perform(document, parse_scenario(document), operation, arguments).document
    return parse_scenario(document)


@pytest.mark.parametrize("seed", range(20))
def test_undoing_any_edits_in_any_order_leaves_the_others(shared, seed):
    random = Random(seed)
    steps = random.sample(SEPARATE, 7)
    last_change, standing = [shared.do(*step) for step in steps], [True] * len(steps)
    for index in random.choices(range(len(steps)), k=10):
        last_change[index], standing[index] = shared.undo(last_change[index]), not standing[index]
        kept = [step for step, stands in zip(steps, standing, strict=True) if stands]
        assert parse_scenario(shared.document) == just(*kept)


@pytest.mark.parametrize("seed", range(5))
def test_edits_of_separate_fields_from_one_revision_all_land(shared, seed):
    steps = Random(seed).sample([step for step in SEPARATE if step is not FIRST], 8)
    for step in steps:
        shared.do(*step, revision=1)
    assert parse_scenario(shared.document) == just(*reversed(steps))


def test_the_last_train_and_the_first_are_separate(shared):
    shared.do(*FIRST)
    shared.do(*LAST, revision=1)
    up = element(shared.document, "runs", "up")
    assert (up["stops"][0]["departure"], up["repeat"]) == (["05:03", "05:09"], 10)


@pytest.mark.parametrize(
    ("mine", "theirs"),
    [
        (TRIP, ("change_stop", TRIP[1] | {"trip": "11"})),
        (TRIP, ("shorten_route", {"run": "up", "end": 1})),
        (LAST, ("set_pattern", {"run": "up", "last": "10:06"})),
        (LAST, ("cancel_trains", {"run": "up", "first": "09:06"})),
        (CANCEL, ("set_pattern", {"run": "up", "every": "20"})),
        (FIRST, ("set_link", {"kind": "connections", "node": "B", "from_run": "up", "to_run": "bus"})),
        (("remove", MEET), FIRST),
    ],
)
def test_an_undo_that_would_spoil_a_later_change_is_refused_and_names_it(shared, mine, theirs):
    done = shared.do(*mine)
    shared.do("change", {"kind": "nodes", "id": "A", "tracks": 2})
    later, before = shared.do(*theirs), shared.document
    with pytest.raises(OvertakenError) as refused:
        shared.undo(done)
    assert ([one["revision"] for one in refused.value.theirs], shared.document) == ([later.revision], before)


def test_an_undo_finds_its_stop_after_a_new_route_and_a_new_name(shared):
    rename = "change", {"kind": "runs", "id": "up", "new_id": "uphill"}
    dwell = shared.do(*DWELL)
    shared.do(*EXTEND)
    shared.do(*rename)
    shared.undo(dwell)
    stops = element(shared.document, "runs", "uphill")["stops"]
    assert [stop["node"] for stop in stops] == ["D", "B", "A", "B", "C"]
    assert stops[3] == {"node": "B", "trip": [7, 8], "dwell": [1, 3]}


def test_a_new_route_is_undone_and_a_later_trip_stays(shared):
    extended = shared.do(*EXTEND)
    shared.do(*TRIP)
    shared.undo(extended)
    assert parse_scenario(shared.document) == just(TRIP)


def test_a_held_back_edit_lands_on_the_stop_that_was_meant(shared):
    extended = shared.do(*EXTEND)
    with pytest.raises(OvertakenError):
        shared.do(*DWELL, revision=1)
    before = element(shared.document, "runs", "up")["stops"]
    shared.do(*DWELL, revision=extended.revision)
    assert element(shared.document, "runs", "up")["stops"] == [*before[:3], before[3] | {"dwell": 2}, before[4]]


def test_an_edit_of_a_stop_that_has_gone_is_refused_by_its_name():
    with pytest.raises(BadInputError, match="has changed at C"):
        after(after(valley(), "shorten_route", run="up", end=1), TRIP[0], **TRIP[1])


def test_a_dragged_train_is_held_back_by_any_change_to_its_run(shared):
    shared.do(*TRIP)
    with pytest.raises(OvertakenError):
        shared.do("pin_trains", {"run": "up", "times": [21960, 22380, 22440, 22980]}, revision=1)


def test_a_retry_gets_the_first_answer_and_adds_nothing(shared):
    extra = "add_extra", {"run": "up", "at": "07:21"}
    first = shared.do(*extra, key="one", revision=1)
    shared.do(*TRIP)
    again = shared.do(*extra, key="one", revision=1)
    assert (again.revision, again.summary, again.outcome.selected) == (2, first.summary, "up extra 07:21")
    assert [run["id"] for run in shared.document["runs"]] == ["up", "up extra 07:21", "bus"]
    with pytest.raises(BadInputError, match="another operation"):
        shared.do(*DWELL, key="one")


def test_a_key_belongs_to_one_user_and_one_draft(shared, planner, admin, team):
    other = Shared(planner, team)
    shared.do(*TRIP, key="one")
    assert other.do(*DWELL, key="one").revision == 2
    shared.user = admin
    assert shared.do(*DWELL, key="one").revision == 3


def test_old_receipts_are_cleared_away(shared):
    shared.do(*TRIP, key="old")
    Receipt.objects.update(created_at=timezone.now() - timedelta(days=31))
    shared.do(*DWELL, key="new")
    assert [receipt.key for receipt in Receipt.objects.all()] == ["new"]
