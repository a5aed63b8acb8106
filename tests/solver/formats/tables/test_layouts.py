"""The same few trains, laid out as people do."""

from datetime import time

import pytest

from tests.solver.formats.tables.reading import left_out, read, trains, workbook

ACROSS = "Au,6:00,7:00 / Berg,6:08,7:08 / Celle,6:20,7:20"
OUT = ["101: A 06:00, B 06:08, C 06:20", "103: A 07:00, B 07:08, C 07:20"]
BOTH = [OUT[0], "102: C 06:30, B 06:42, A 06:50"]
DWELLS = ["101: A 06:00, B 06:08 06:10, C 06:20", "102: C 06:30, B 06:40 06:42, A 06:50"]


def unnumbered(expected):
    return [train[3:] for train in expected]


LAYOUTS = {
    "down, in German": ("Zug;Au;Berg;Celle / 101;6.00;6.08;6.20 / 103;7.00;7.08;7.20", OUT),
    "down, bare digits": ("Train,Alder,Birch,Cedar / 101,0600,0608,0620 / 103,0700,0708,0720", OUT),
    "down, no corner": (",Alder,Birch,Cedar / 101,600,608,620 / 103,700,708,720", OUT),
    "down, no names": ("Alder,Birch,Cedar / 6:00,6:08,6:20 / 7:00,7:08,7:20", unnumbered(OUT)),
    "down, both ways": ("Train,Alder,Birch,Cedar / 101,6:00,6:08,6:20 / 102,6:50,6:42,6:30", BOTH),
    "down, stacked": ("No,Alder,Birch,Cedar / 101,6:00,6:08,6:20 / No,Cedar,Birch,Alder / 102,6:30,6:42,6:50", BOTH),
    "down, stacked bare": ("Alder,Birch,Cedar / 6:00,6:08,6:20 / Cedar,Birch,Alder / 6:30,6:42,6:50", unnumbered(BOTH)),
    "down, side by side": (
        "Train,Alder,Birch,Cedar,Train,Cedar,Birch,Alder / 101,6:00,6:08,6:20,102,6:30,6:42,6:50",
        BOTH,
    ),
    "down, events in names": ("Train,Alder dep,Birch arr,Birch dep,Cedar arr / 101,6:00,6:08,6:10,6:20", DWELLS[:1]),
    "down, events in a row": ("Treno,Asti,Bra,,Cuneo / ,p.,a.,p.,a. / 101,6:00,6:08,6:10,6:20", DWELLS[:1]),
    "down, first arrival empty": (
        "Train,Au,,Berg,,Celle / ,arr,dep,arr,dep,arr / 101,,6:00,6:08,6:10,6:20",
        DWELLS[:1],
    ),
    "first arrival empty": (
        "Train,,101 / Au,arr, / ,dep,6:00 / Berg,arr,6:08 / ,dep,6:10 / Celle,arr,6:20",
        DWELLS[:1],
    ),
    "a station named after a day": (
        "Train,101,103 / Au,6:00,7:00 / Berg,6:08,7:08 / Friday Street / Celle,6:20,7:20",
        OUT,
    ),
    "times with a date": ("Train,101 / Au,2026-10-07 23:50:00 / Berg,2026-10-08 00:08:00", ["101: A 23:50, B 24:08"]),
    "down, with km and a destination": (
        "Train,To,Alder,Birch,Cedar / km,,0,5.25,12.40 / 101,Cedar,6:00,6:08,6:20 / 103,Elm,7:00,7:08,7:20",
        OUT,
    ),
    "down, with line and days": (
        "Ligne,N°,Jours,Aix,Bex,Cully / R1,101,lu-ve,6h00,6h08,6h20 / R1,103,sa-di,7h00,7h08,7h20",
        ["R1 101 Mon–Fri: A 06:00, B 06:08, C 06:20", "R1 103 Sat, Sun: A 07:00, B 07:08, C 07:20"],
    ),
    "calls, in German": (
        "Zug;Bahnhof;an;ab;Gleis / 101;Au;;6:00;1 / ;Berg;6:08;6:10;2 / ;Celle;6:20;;1 / "
        "102;Celle;;6:30;1 / ;Berg;6:40;6:42;1 / ;Au;6:50;;3",
        DWELLS,
    ),
    "calls, by station": (
        "Gare,Train,Heure / Aix,101,6:00 / Aix,102,6:50 / Bex,101,6:08 / Bex,102,6:42 / "
        "Cully,101,6:20 / Cully,102,6:30",
        BOTH,
    ),
    "calls, no headings": (
        "101,Au,6:00 / 101,Berg,6:08 / 101,Celle,6:20 / 102,Celle,6:30 / 102,Berg,6:42 / 102,Au,6:50",
        BOTH,
    ),
    "calls, bare digits": ("train,station,time / 101,Au,0600 / 101,Berg,0608 / 101,Celle,0620", OUT[:1]),
    "calls, an event in each": (
        "Train,Station,Event,Time / 101,Au,dep,6:00 / 101,Berg,arr,6:08 / 101,Berg,dep,6:10 / 101,Celle,arr,6:20",
        DWELLS[:1],
    ),
    "calls, by line only": (
        "Line,Stop,Time / S1,Au,6:00 / S1,Berg,6:08 / S1,Berg,6:30 / S1,Au,6:38 / S1,Au,7:00 / S1,Berg,7:08",
        ["S1: A 06:00, B 06:08", "S1: B 06:30, A 06:38", "S1: A 07:00, B 07:08"],
    ),
    "from and to": (
        "Train,From,Dep,To,Arr / 101,Au,6:00,Berg,6:08 / 102,Berg,6:30,Au,6:38",
        ["101: A 06:00, B 06:08", "102: B 06:30, A 06:38"],
    ),
    "arr and dep columns, read up": (
        "Bahnhof,101 an,101 ab,102 an,102 ab / Au,,6:00,6:50, / Berg,6:08,6:10,6:40,6:42 / Celle,6:20,,,6:30",
        DWELLS,
    ),
    "a block for each train": (
        "Train 101 / Station,Arr,Dep / Au,,6:00 / Berg,6:08,6:10 / Celle,6:20, /  / "
        "Train 102 / Station,Arr,Dep / Celle,,6:30 / Berg,6:40,6:42 / Au,6:50,",
        DWELLS,
    ),
    "stations in the middle, with events": (
        "101,,km,Station,,102 / 6:00,dep,0,Au,arr,6:50 / 6:08,arr,5,Berg,dep,6:42 / 6:10,dep,,,arr,6:40 / "
        "6:20,arr,9,Celle,dep,6:30",
        DWELLS,
    ),
    "stations in the middle, read down and up": (
        "Read down,,Read up / 101,,102 / 600,Au,650 / 608,Berg,642 / 620,Celle,630",
        BOTH,
    ),
    "side by side, no headings": ("Au,6:00,Celle,6:30 / Berg,6:08,Berg,6:42 / Celle,6:20,Au,6:50", unnumbered(BOTH)),
    "side by side, not level": (
        "Train,101 / Au,6:00,,Train,102 / Berg,6:08,,Celle,6:30 / Celle,6:20,,Berg,6:42 / ,,,Au,6:50",
        BOTH,
    ),
    "stations on both sides": (
        "Station,101,103,Station / Au,6:00,7:00,Au / Berg,6:08,7:08,Berg / Celle,6:20,7:20,Celle",
        OUT,
    ),
    "stacked, no headings": (
        "Au,6:00 / Berg,6:08 / Celle,6:20 /  / Celle,6:30 / Berg,6:42 / Au,6:50",
        unnumbered(BOTH),
    ),
    "stacked under directions": (
        "Northbound,101 / Au,6:00 / Berg,6:08 / Celle,6:20 / Southbound,102 / Celle,6:30 / Berg,6:42 / Au,6:50",
        BOTH,
    ),
    "codes, platforms and a running time": (
        "Code,Station,Pl.,Fahrzeit,101,103 / ALD,Alder,1,0:00,6:00,7:00 / BIR,Birch,2a,0:08,6:08,7:08 / "
        "Platform,,,,1,2 / CED,Cedar,1,0:20,6:20,7:20 / Journey time,,,,0:20,0:20",
        OUT,
    ),
    "trains with names too": (f"Train,101,103 / Name,Comet,Meteor / Days,daily,daily / {ACROSS}", OUT),
    "calls, with am and pm": ("Train,Stop,Time, / 1,Au,5:00,PM / 1,Berg,5:08,PM", ["1: A 17:00, B 17:08"]),
    "codes without a heading": (",,101,103 / ALD,Alder,6:00,7:00 / BIR,Birch,6:08,7:08 / CED,Cedar,6:20,7:20", OUT),
    "two times in a cell": ("Train,101 / Au,ab 6:00 / Berg,6:08/6:10 / Celle,an 6:20", DWELLS[:1]),
    "British spacing": ("Train,101 / Alder d,06 00 / Birch a,06 08 / Birch d,06 10 / Cedar a,06 20", DWELLS[:1]),
    "a remark past the last stop": ("Train,101,103 / Au,6:00,7:00 / Berg,6:08,7:08 / Celle,6:20,7:20 / ,to Elm,", OUT),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name):
    table, expected = LAYOUTS[name]
    assert trains(read(table)) == expected


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_title_and_a_note_change_nothing_and_are_listed(name):
    table, expected = LAYOUTS[name]
    imported = read(f"Valid from Sunday 13 December 2026 /  / {table} /  / Bicycles need a ticket")
    assert trains(imported) == expected
    assert sum("Valid from" in subject or "Bicycles" in subject for subject in left_out(imported)) == 2


def test_a_workbook_with_merged_cells_excel_times_and_a_sheet_for_each_day():
    def rows(first):
        return [
            ["Linie", None, "S1", None, None, None],
            ["Zug", None, first, None, first + 2, None],
            [None, None, "an", "ab", "an", "ab"],
            ["Au", None, None, time(6), None, time(7)],
            ["Berg", None, time(6, 8), time(6, 10), time(7, 8), None],
        ]

    sheets = {"Mo-Fr": rows(101), "Sonntag": rows(201)[1:], "Hinweise": [["Stand: Mai"]]}
    imported = read(workbook(sheets, merged=("C1:F1", "C2:D2", "E2:F2")))
    assert sorted(trains(imported)) == [
        "201 Sun: A 06:00, B 06:08",
        "203 Sun: A 07:00, B 07:08",
        "S1 101 Mon–Fri: A 06:00, B 06:08",
        "S1 103 Mon–Fri: A 07:00, B 07:08",
    ]
    assert left_out(imported) == ["Hinweise"]


def test_names_are_kept():
    imported = read("Train,RE 11,1A23,IC 512,007 / Au,6:00,7:00,8:05,9:00 / Berg,6:08,7:08,8:10,9:08")
    assert [train.partition(":")[0] for train in trains(imported)] == ["RE 11", "1A23", "IC 512", "007"]


def test_every_cell_that_is_not_read_is_listed():
    imported = read(
        "Winter / Train,Fare,101,103 / Catering,,Bistro car,none at all / Au,2,6:00,7:00 / Berg,1,6:08q,7:08 / "
        "Celle,3,6:20,to Elm / z = nobody uses this"
    )
    assert left_out(imported) == [
        "file, cell C5: 6:08q",
        "file, row 1: Winter",
        "file, row 7: z = nobody uses this",
        "file, row 3: Catering Bistro car none at all",
        "file, column B",
        "file, cell D6: to Elm",
    ]
