"""Large documents and timetables are stored compactly, and come back as they were given."""

from contextlib import nullcontext
from copy import deepcopy

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from services.drafts.actions import perform_and_save
from services.drafts.draft import WorkingCopy
from services.errors import WrongStateError
from services.fields import json_text
from services.scenarios import pieces
from services.scenarios.actions import create_scenario, edit_scenario, freeze_version
from services.scenarios.edits import Edit
from services.scenarios.models import Piece, Scenario, Version
from services.scenarios.parsing import parsed
from services.solves.actions import keep_given_times
from services.solves.history import timetable_of_version
from services.solves.models import Result
from solver.formats.scenario import parse_scenario
from solver.model.errors import BadInputError
from tests.two_operators import two_operators


def long_line():
    def run(number):
        start = {"node": "A", "departure": ["05:00", "23:00"]}
        return {"id": f"R{number}", "stops": [start, {"node": "B", "trip": 5}], "meta": {"note": "é\n" + "x" * 200}}

    return {
        "runs": [run(number) for number in range(1100)],
        "format": "psi-scenario/1",
        "name": "Long",
        "meta": {"z": 1, "a": [True]},
        "closures": [],
        "nodes": [{"id": "A"}, {"id": "B"}],
        "sections": [{"id": "AB", "a": "A", "b": "B", "headway": 0.5}],
    }


@pytest.fixture
def large(planner):
    return create_scenario(user=planner, team=planner.memberships.get().team, document=long_line())


@pytest.fixture
def forget(monkeypatch):
    """As if another process read next."""
    return lambda: monkeypatch.setattr(pieces, "_read", pieces._ReadPieces())


def column_length(table, column):
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT max(length({column})) FROM {table}")
        return cursor.fetchone()[0]


def test_a_document_comes_back_letter_for_letter(large, forget):
    forget()
    assert json_text(Scenario.objects.get().document) == json_text(long_line())
    assert column_length("scenarios_scenario", "document") < 2000


def test_a_version_after_an_insertion_stores_at_most_two_more_pieces(planner, large, forget):
    first, count = freeze_version(user=planner, scenario=large), Piece.objects.count()
    extra = long_line()["runs"][0] | {"id": "extra"}
    edit_scenario(user=planner, scenario=large, edits=[Edit("runs", "extra", None, extra, 3)])
    second = freeze_version(user=planner, scenario=large)
    assert count > 8
    assert Piece.objects.count() - count in (1, 2)
    forget()
    assert Version.objects.get(pk=first.pk).document == long_line()
    assert Version.objects.get(pk=second.pk).document["runs"][3] == extra


def test_one_reader_cannot_change_what_another_reads(large):
    document = Scenario.objects.get().document
    with pytest.raises(TypeError, match="Change a copy"):
        document["runs"][0]["weight"] = 2
    deepcopy(document)["runs"][0]["stops"].clear()
    document["runs"].pop()
    assert Scenario.objects.get().document == long_line()


def test_a_large_timetable_is_packed_and_serves_an_equal_version(planner, large):
    times = {f"R{number}": [18_000 + 30 * number, 18_300 + 30 * number] for number in range(1100)}
    solve = keep_given_times(
        user=planner, version=freeze_version(user=planner, scenario=large), times=times, source="x"
    )
    assert Result.objects.get().solution == times
    assert column_length("solves_result", "solution") < len(json_text(times)) / 2
    assert timetable_of_version(user=planner, version=freeze_version(user=planner, scenario=large)) == solve


def test_the_migration_puts_whole_documents_into_pieces_and_back(planner, large, forget):
    freeze_version(user=planner, scenario=large)
    loader = MigrationLoader(None)
    rewrite = loader.get_migration("scenarios", "0010_documents_in_pieces").operations[0]
    earlier = loader.project_state(("scenarios", "0009_piece")).apps
    rewrite.reverse_code(earlier, None)
    Piece.objects.all().delete()
    assert earlier.get_model("scenarios", "Version").objects.get().document == long_line()
    rewrite.code(earlier, None)
    forget()
    assert Scenario.objects.get().document == Version.objects.get().document == long_line()
    assert column_length("scenarios_version", "document") < 2000


def test_an_edit_that_a_colleague_overtakes_is_worked_out_again(planner, large):
    def open_draft(*, locked):
        if locked:
            run = long_line()["runs"][0]
            edit_scenario(user=planner, scenario=large, edits=[Edit("runs", "R0", run, run | {"line": "S1"})])
        return WorkingCopy(planner, large.pk, locked=locked)

    perform_and_save(open_draft, "change", {"kind": "runs", "id": "R0", "weight": 3})
    run = Scenario.objects.get().document["runs"][0]
    assert (run["line"], run["weight"]) == ("S1", 3)


@pytest.mark.parametrize(("overtakings", "weight"), [(2, 3), (3, None)])
def test_a_slow_edit_is_never_worked_out_under_the_lock(planner, large, monkeypatch, overtakings, weight):
    def open_draft(*, locked):
        if not locked:
            drafts.append(WorkingCopy(planner, large.pk))
            if len(drafts) <= overtakings:
                run = drafts[-1].document["runs"][1]
                edits = [Edit("runs", "R1", run, run | {"line": f"S{len(drafts)}"})]
                edit_scenario(user=planner, scenario=large, edits=edits)
        return WorkingCopy(planner, large.pk, locked=True) if locked else drafts[-1]

    drafts = []
    monkeypatch.setattr("services.drafts.actions.LONGEST_UNDER_LOCK_S", 0)
    with nullcontext() if weight else pytest.raises(WrongStateError, match="nothing was saved"):
        perform_and_save(open_draft, "change", {"kind": "runs", "id": "R0", "weight": 3})
    first, second, *_ = Scenario.objects.get().document["runs"]
    assert (len(drafts), first.get("weight"), second["line"]) == (3, weight, f"S{overtakings}")


def without_last(key):
    return lambda document: document[key].pop()


def cut_short(document):
    for run in document["runs"]:
        run["stops"] = run["stops"][:2]


@pytest.mark.parametrize("change", [*map(without_last, ("nodes", "sections", "runs")), cut_short])
def test_what_was_read_earlier_hides_no_fault(change):
    def outcome(read):
        try:
            return read(deepcopy(document))
        except BadInputError as error:
            return error.faults

    parsed(document := two_operators())
    change(document)
    assert outcome(parsed) == outcome(parse_scenario)
