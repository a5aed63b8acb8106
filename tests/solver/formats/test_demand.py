"""Reading a scenario's demand."""

import pytest

from solver import BadInputError, import_file, parse_scenario
from solver.formats.spreadsheets.workbook_writer import workbook_csv
from solver.model import limits
from solver.model.days import WEEK
from solver.model.demand import Demand, Flow
from solver.model.runs import Range
from tests.material import case_document

FLOW = {"from": "A", "to": "B", "passengers": 60, "between": ["08:00", "09:00"]}


def with_flows(*flows, **keys):
    return case_document("passengers-even-interval") | {"demand": {"flows": list(flows), **keys}}


def test_flows_that_share_a_band_keep_their_own_stations_and_days():
    back = FLOW | {"from": "B", "to": "A", "passengers": 0.5}
    document = with_flows(FLOW, back, back | {"days": ["sat"]}, FLOW | {"meta": {}}, change=2.5, estimated=True)
    band = Range(8 * 3600, 9 * 3600)
    there, home = Flow("A", "B", 60, band), Flow("B", "A", 0.5, band)
    flows = there, home, Flow("B", "A", 0.5, band, WEEK.of("sat")), there
    assert parse_scenario(document).demand == Demand(flows=flows, change_s=150, estimated=True)


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        ({"to": "Z"}, "to: there is no node 'Z'"),
        ({"from": ["A"]}, "from: must be text"),
        ({"passengers": -1}, "passengers: must not be negative"),
        ({"passengers": True}, "passengers: must be a number"),
        ({"between": ["08:00", "08:00"]}, "between: must end after it begins"),
        ({"between": None}, "between: is missing"),
        ({"days": []}, "days: must not be empty"),
        ({"day": ["mon"]}, "day: unknown key; did you mean 'days'"),
    ],
)
def test_a_fault_is_found_behind_a_flow_that_is_right(changed, fault):
    with pytest.raises(BadInputError, match=f"demand, flow 2, {fault}"):
        parse_scenario(with_flows(FLOW, FLOW | changed))


def test_too_many_flows_are_refused():
    with pytest.raises(BadInputError, match="the limit is 200,000"):
        parse_scenario(with_flows(*[FLOW] * (limits.FLOWS + 1)))


@pytest.mark.parametrize("document", [with_flows(FLOW), with_flows(), with_flows(FLOW | {"days": ["mon"]}, wait=1)])
def test_the_workbook_gives_the_demand_back(document):
    assert import_file(workbook_csv(document)).document["demand"] == document["demand"]
