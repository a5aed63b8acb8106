"""Nothing can forget a key: each attribute of the model is declared, and each declared key works everywhere."""

import csv
import dataclasses
import io
import re
from copy import deepcopy
from gettext import NullTranslations

import pytest

from solver.analysis.differences import scenario_differences
from solver.editing.keys import TYPED
from solver.editing.summary import summarise
from solver.formats.scenario import parse_scenario
from solver.formats.scenario.objects import READERS
from solver.formats.spreadsheets.columns import CELLS
from solver.formats.spreadsheets.workbook_writer import workbook_csv
from solver.model import dated, demand, links, measures, network, runs, works
from solver.model import scenario as model
from solver.model.errors import BadInputError
from solver.schema import SCENARIO, all_schemas, kinds
from solver.schema.runs import RUN
from solver.text.message import worded
from solver.text.storing import restored, stored
from tests.material import ROOT

FIELDS = {f"{schema.name}.{field.key}": field for schema in all_schemas() for field in schema}
WITHOUT_A_KEY = {"Link.kind", "Run.hidden_category", "Run.line_color"}


def every_key():
    """A scenario that has every key, none with its default. Give a new key a value here."""
    wanted = {"arrival": "06:09", "departure": "06:11", "weight": 2, "platform": "1"}
    slots = {"arrival": ["06:00", "06:30"], "departure": ["06:00", "06:40"]}
    at_b = {"node": "B", "via": "AB", "trip": [7, 8], "dwell": [1, 4], "stop": False, "wanted": wanted, **slots}
    at_b["platforms"] = ["1", "Other"]
    loop = [{"node": "A", "siding": True}, at_b, *({"node": node, "via": "AB", "trip": 7} for node in "ABA")]
    loop[2] |= {"pick_up": "no", "set_down": "request", "approximate": True}
    in_feed = {"route_id": "r1", "route_type": 109, "agency_id": "11", "agency_url": "https://example.org"}
    about = {"line": "S1", "category": "S", "operator": "Ours", "color": "red", "pinned": True, "passengers": False}
    dates = {"dates": [["2027-04-01", "2027-06-30"]], "except": ["2027-05-04"]}
    calendar = {
        "from": "2027-01-01",
        "to": "2027-12-31",
        "periods": [{"id": "May", "dates": [["2027-05-01", "2027-05-31"]]}],
    }
    calendar["holidays"] = [{"date": "2027-05-17", "as": "sun", "name": "Whit Monday"}]
    trains = {"every": 60, "repeat": 3, "days": ["mon", "tue"], **dates}
    trains["omit"] = [{"repetitions": [3], "days": ["tue"], "dates": ["May"], "except": ["2027-05-11"]}]
    headways = [{"first": "G", "second": "S", "headway": 5}]
    place = {"lat": 47.1, "lon": 8.5, "x": 1, "y": 2, "box": True, "box_x": 280, "box_y": 0}
    platforms = [
        {"id": "1", "sections": ["AB"], "length": 200, "boarding": False, "stop_id": "8500:1", "towards": "left"},
        {"id": "Other"},
    ]
    move = {"event": "arrival", "from": "AB", "to": "AB", "platforms": ["1"]}
    exclusions = [{"one": move, "other": {"event": "departure"}, "margin": [3, 2]}]

    def link(id_, **end):
        ends = {side: {"run": run, "repetition": 2, **end} for side, run in (("from", "one"), ("to", "two"))}
        return {"id": id_, **ends, "min": 3, "max": 9}

    document = {
        "format": "psi-scenario/1",
        "name": "Every key",
        "description": "For tests",
        "period": 60,
        "timezone": "Europe/Zurich",
        "calendar": calendar,
        "nodes": [
            {"id": "A", "name": "Aach", **place, "min_transfer": 3, "passing": False, "tracks": 2, "clearance": 2},
            {"id": "B", "stop_id": "8500", "weight": 900, "platforms": platforms, "exclusions": exclusions},
        ],
        "sections": [
            {"id": "AB", "a": "A", "b": "B", "headway": 2, "km": 5, "tracks": 1, "crossing": 1, "headways": headways},
        ],
        "closures": [
            {
                "id": "works",
                "section": "AB",
                "from": "22:00",
                "to": "23:00",
                "days": ["tue"],
                **dates,
                "tracks": 1,
                "crossing": 2,
                "slower": 1,
            }
        ],
        "runs": [
            {"id": "one", **about, **trains, "number": {"first": 11, "step": 4}, "weight": 2, "stops": loop},
            {"id": "two", "length": 150, **trains, **in_feed, "numbers": ["1A", "2A", "3A"], "stops": deepcopy(loop)},
        ],
        "connections": [link("meet", visit=2) | {"node": "B", "weight": 2}],
        "dependencies": [link("apart", visit=2, node="B")],
        "turnarounds": [link("turn") | {"node": "A", "weight": 2}],
        "couplings": [link("split", visit=2) | {"node": "B"}],
        "symmetries": [{"id": "mirror", "one": "one", "other": "two", "minute": 58.5, "tolerance": 1, "period": 30}],
        "symmetry_minute": 58.5,
        "symmetry_tolerance": 1,
        "corridors": [{"id": "Valley", "stations": ["A", "B"]}],
    }
    approaches = [{"section": "AB", "end": "left", "flyover": True}]
    document["nodes"][1] |= {"approaches": approaches, "route_margin": 3, "keeps_left": True}
    document["sections"][0]["speed"] = 80
    overrules = [{"run": "one", "departure": "07:00", "treatment": "cancel"}]
    document["possessions"] = [document["closures"][0] | {"stations": ["A", "B"], "overrules": overrules}]
    flow = {"from": "A", "to": "B", "passengers": 40, "between": ["06:00", "09:00"], "days": ["mon"]}
    document["demand"] = {"flows": [flow], "wait": 1, "change": 5, "limit": 120, "estimated": True}
    upgrades = {"sections": [{"id": "AB", "tracks": 2, "headway": 1}]}
    upgrades["nodes"] = [{"id": "B", "passing": True, "tracks": 3, "platform_beside": "1", "flyover": "AB"}]
    document["measures"] = [{"id": "all", "name": "Rebuilding", "cost": 40, "ruled_out": True, **upgrades}]
    document["runs"][1] |= {"drop_cost": 30, "bundle": "extras"}
    vehicle = {"name": "Flirt", "speed": 160, "acceleration": 1.1, "braking": 0.9}
    document["runs"][0] |= {"vehicle": vehicle, "supplement": 7, "fleet": "Flirts"}
    trip = {"id": "t", "train": "11", "departure": "06:00", "stations": ["A", "B"], "number": "9", "line": "S9"}
    document["runs"][0]["second_trips"] = [trip | {"days": ["mon"], **dates}]
    return deepcopy(document)


def holders(value, schema=SCENARIO):
    """Each key that the object or any within it has, by its name in `FIELDS`, with the object that holds it."""
    for field in schema:
        if field.key in value:
            yield f"{schema.name}.{field.key}", value
            for inner in (held if isinstance(held := value[field.key], list) else [held]) if field.inner else ():
                yield from holders(inner, field.inner)


def holder_of(document, name):
    return next(holder for found, holder in holders(document) if found == name)


def test_each_attribute_of_the_model_is_declared():
    classes = [
        one
        for module in (model, network, runs, links, measures, dated, demand, works)
        for one in vars(module).values()
        if isinstance(one, type) and dataclasses.is_dataclass(one)
    ]
    attributes = {f"{one.__name__}.{field.name}" for one in classes for field in dataclasses.fields(one)}
    declared = {f"{schema.model.__name__}.{field.attribute}" for schema in all_schemas() for field in schema}
    assert declared == attributes - WITHOUT_A_KEY


def test_the_format_describes_each_key():
    page = (ROOT / "docs/programmers/format.md").read_text("utf-8").partition("\n## Safety")[0]
    parts, owner = {"scenario": page}, None
    for line in page.splitlines():
        row = re.match(r"\| ?(\w*) \|", line)
        owner = row and (row[1] or owner)
        parts[owner] = parts.get(owner, "") + line
    # The rows of one kind of object must name its keys. Keys of links and inner objects may stand anywhere.
    texts = {name: parts[name] if name in ("node", "section", "closure", "run", "stop") else page for name in parts}
    named = {name: re.findall(r"\w+", " ".join(re.findall("`(.+?)`", text))) for name, text in texts.items()}
    for schema in all_schemas():
        assert schema.keys - set(named.get(schema.name, named["scenario"])) == set(), schema.name


def test_each_kind_of_value_can_be_read_typed_and_put_in_a_cell():
    single = set(kinds.Kind.__subclasses__()) - {kinds.Object, kinds.Objects, kinds.Wholes}
    assert single - {kinds.Id} <= READERS.keys()
    assert single <= TYPED.keys()
    assert single <= CELLS.keys()


def test_the_example_has_every_key():
    assert {name for name, _ in holders(every_key())} == FIELDS.keys()


def test_the_workbook_has_a_column_for_every_key():
    text = workbook_csv(every_key()).decode("utf-8-sig")
    # What has no column would be in the last one, as JSON.
    assert [cell for row in csv.reader(io.StringIO(text)) for cell in row if "{" in cell] == []


def other_values(value):
    """Nothing at all, and values like this one."""
    yield None
    if isinstance(value, bool):
        return
    if isinstance(value, int | float):
        yield value + 1
    elif isinstance(value, str):
        yield from ("2027-05-10", "wed", "Other", "22:30", "departure", "right", "keep")
    elif isinstance(value, list) and isinstance(value[0], list):
        yield [value[0][0]]
    elif isinstance(value, list) and isinstance(value[0], int):
        yield [one - 1 for one in value]
    elif value == ["06:00", "09:00"]:
        yield ["06:00", "08:00"]
    elif value == ["A", "B"]:
        yield ["B", "A"]


@pytest.mark.parametrize(
    "name", [name for name, field in FIELDS.items() if not isinstance(field.kind, kinds.Id | kinds.Reference)]
)
def test_a_change_of_any_key_is_a_difference(name):
    before, field, told = parse_scenario(every_key()), FIELDS[name], []
    for value in other_values(holder_of(every_key(), name)[field.key]):
        holder_of(document := every_key(), name)[field.key] = value
        try:
            told.append(bool(scenario_differences(before, parse_scenario(document))))
        except BadInputError:
            continue
    assert all(told)
    assert told or field.inner, "None of the other values is valid."


@pytest.mark.parametrize(
    ("name", "value", "binds", "is_promised"),
    [
        ("run.color", "blue", False, False),
        ("run.operator", "Theirs", False, True),
        ("run.days", ["mon"], True, True),
        ("stop.dwell", 2, True, True),
        ("stop.stop", True, False, True),
        ("wish.departure", "06:12", False, False),
    ],
)
def test_what_binds_and_what_is_promised(name, value, binds, is_promised):
    holder_of(document := every_key(), name)[FIELDS[name].key] = value
    old, new = (parse_scenario(one).runs["one"] for one in (every_key(), document))
    assert (RUN.binding(old) != RUN.binding(new), RUN.promised(old) != RUN.promised(new)) == (binds, is_promised)


class Shouting(NullTranslations):
    def pgettext(self, context, message):
        return re.sub(r"\{.*?\}|(\w+)", lambda match: match[0].upper() if match[1] else match[0], message)


def test_a_stored_summary_is_worded_anew_but_for_the_users_names():
    document = every_key()
    document["nodes"][0]["passing"] = True
    [entry] = restored(stored(summarise(parse_scenario(every_key()), parse_scenario(document))))
    assert [worded(text, Shouting()) for text in (entry["title"], *entry["lines"])] == [
        "NODE Aach CHANGED",
        "PASSING LOOP: WAS NO, NOW YES",
    ]
