"""The demand as planners keep it in spreadsheets."""

import pytest

from solver.formats.spreadsheets.demand.reader import read_demand_table
from solver.formats.spreadsheets.demand.weights import read_weights
from solver.formats.spreadsheets.demand.writer import demand_csv, demand_list_book, demand_matrix_book
from solver.model.days import WEEK
from solver.model.demand import Demand, Flow
from solver.model.errors import BadInputError
from solver.model.runs import Range
from solver.text.words import clock_range

NAMES = {"ZG": "Zug", "ZH": "Zürich HB", "8505000": "Luzern", "B1": "Buchs", "B2": "Buchs"}
ALL_DAY = Range(6 * 3600, 22 * 3600)


def reading(text, names=NAMES, **options):
    content = text if isinstance(text, bytes) else text.replace("|", "\n").encode()
    return read_demand_table(content, "cells", names, between=ALL_DAY, **options)


def flows(text, **options):
    found = reading(text, **options).flows
    return [f"{f.origin} {f.destination} {f.passengers:g} {clock_range(f.between)} {f.days.describe()}" for f in found]


@pytest.mark.parametrize(
    "text",
    [
        "\tZug\tZürich HB|Zug\t\t120|Zürich HB\t80.5\t-",
        "von\\nach;ZG;ZH;Total|ZG;0;120;120|ZH;80,5;0;80,5|Total;80,5;120;200,5",
        "Counts of 2026||,,ZG,ZH|,,Zug,Zuerich-HB|ZG,Zug,,120|ZH,Zürich HB,80.5|Source: our own",
        ",Zug,ZH,Remark|Zug,,120,checked|ZH,80.5",
        "Id,Name,Zug,Zürich HB|ZG,Zug,,120|ZH,Zürich HB,80.5",
        "From,To,Passengers|Zug,zurich hb,120|ZH,ZG,80.5",
        "Reisende;Von Bahnhof;Nach Bahnhof|120;Zug;ZH|80,5;ZH;ZG",
        "origin_id,destination_id,Trips per day|ZG,ZH,100|ZH,ZG,80.5|ZG,ZH,20",
        "Zug\tZH\t120|ZH\tZug\t80.5",
    ],
)
def test_matrices_and_lists(text):
    assert flows(text) == ["ZG ZH 120 06:00–22:00 daily", "ZH ZG 80.5 06:00–22:00 daily"]


def test_a_matrix_whose_ids_are_numbers():
    found = flows(",1,2,3|1,0,2,3|2,1,0,1|3,2,2,0", names={"1": "A", "2": "B", "3": "C"})
    assert [flow[:5] for flow in found] == ["1 2 2", "1 3 3", "2 1 1", "2 3 1", "3 1 2", "3 2 2"]


@pytest.mark.parametrize(
    "text",
    [
        "Peak 6:30-8:30, Mon–Fri|;Zug;Luzern|Zug;;5||Saturdays 22–2|;Zug;Luzern|Zug;;7",
        "Mo-Fr 06.30-08.30;Zug;Luzern|Zug;;5|Sat 10pm to 2am;Zug;Luzern|Zug;;7",
        "von;nach;von;bis;Tage;Anzahl|Zug;Luzern;06:30;08:29;Mo-Fr;5|Zug;Luzern;22:00;02:00;Sa;7",
        "Start;End;From;To;Days;Trips|6:30;8:30;Zug;Luzern;Mon-Fri;5|22:00;2:00;Zug;Luzern;Sat;7",
        "From;To;Mon–Fri 06:30–08:30;Sat 22:00–26:00|Zug;8505000;5;7",
        "Zug;Luzern;5;6:30-8:30;weekdays|Zug;Luzern;7;22-26;Sat",
    ],
)
def test_time_bands_and_days(text):
    assert flows(text) == ["ZG 8505000 5 06:30–08:30 Mon–Fri", "ZG 8505000 7 22:00–26:00 Sat"]


@pytest.mark.parametrize(
    ("one", "other", "count"),
    [
        ("1,250", "80", 1250),
        ("1,250", "8,5", 1.25),
        ("1.250", "8,5", 1250),
        ("1'250.5", "1", 1250.5),
        ("1 250", "1", 1250),
    ],
)
def test_the_other_figures_tell_thousands_from_decimals(one, other, count):
    assert reading(f"From;To;Trips|Zug;ZH;{one}|ZH;Zug;{other}").flows[0].passengers == count


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (";Zugg;Luzern|Luzern;4|Bern;;2", "2 stations are unknown, among them “Zugg” (did you mean Zug?) and “Bern”"),
        ("From;To;Trips|Zug;Buchs;4", "cell C2: several stations are called “Buchs”; write “Buchs (B1)” or"),
        (";Zug;Luzern|Zug;;many", "cell C2: “many” is no number"),
        (";Zug;Luzern|Zug;;4|Luzern;-3", "cell B3: “-3” is below zero"),
        (";Zug;Luzern|Zug;;4;5", "cell D2: no station stands above"),
        ("From;To;Trips|Zug;ZH;1.250", "could be 1250 or about 1"),
        ("From;To;Trips;Time|Zug;ZH;4;early", "row 2: “early” is no time band"),
        ("From;To;Trips|Zug;;4", "row 2: it lacks a station"),
        ("Hello", "no demand was found"),
    ],
)
def test_a_fault_names_its_place_and_cause(text, fault):
    with pytest.raises(BadInputError) as refused:
        reading(text)
    assert fault in str(refused.value)


def test_what_is_left_out_is_told():
    found = reading("From;To;Trips;Ticket|Zug;Bern;9;a|Zug;Zug;3;a|Zug;ZH;1;a", skip_unknown=True)
    assert len(found.flows) == 1
    assert found.notes[:3] == [
        "The column Ticket is not used.",
        "The unknown station Bern is left out. Its passengers: 9.",
        "3 passengers from a station to itself are left out.",
    ]


@pytest.mark.parametrize("write", [demand_csv, demand_list_book, demand_matrix_book])
def test_a_download_reads_back_as_it_was(write):
    names = NAMES | {"F": "=1+1"}
    night = Flow("B2", "F", 1.234, Range(22 * 3600, 26 * 3600), WEEK.of("fri", "sat"))
    own = {Flow("ZG", "B1", 500, ALL_DAY), night}
    assert set(reading(write(Demand(flows=tuple(own), estimated=True), names), names).flows) == own


def test_weights_are_pasted_with_or_without_headings():
    assert read_weights(b"Station\tBoarding\nZug\t12'000\nZH\t90", "cells", NAMES) == {"ZG": 12_000, "ZH": 90}
    with pytest.raises(BadInputError, match="row 1: no station is called “Bern”"):
        read_weights(b"Bern\t5", "cells", NAMES)
