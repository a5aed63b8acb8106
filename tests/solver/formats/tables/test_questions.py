"""What a table leaves open is asked, and each answer that is offered settles it."""

import pytest
from django.core.management import call_command

from solver.formats.imports import ImportOptions, survey
from solver.model.errors import BadInputError
from tests.solver.formats.tables.reading import csv, read, trains, workbook

PAIR = "Au,6:00,7:00 / Berg,6:08,7:08"
OPEN = [
    ("Au,11:50,2:50 / Berg,11:58,2:58", "clock", "am", ": A 14:50, B 14:58"),
    ("Au,12:55 / Berg,1:03", "clock", "pm", ": A 12:55, B 13:03"),
    (f",Comet,Meteor / {PAIR}", "layout", "trains-down", "Berg: C 06:08, M 07:08"),
    ("Days,Mon-Fri,Sat / Au,23:20,0:20 / Berg,23:28,0:28", "night", "evening-before", "Sat: A 24:20, B 24:28"),
    ("Au,6:10,7:00,then,9:00 / Berg,6:18,7:08,hourly,9:08", "pattern", "all", ": A 08:10, B 08:18"),
    ("Au,6:00,then / Berg,6:08,hourly", "meanings", "then hourly=every 60 until 20:00", ": A 20:00, B 20:08"),
    (",,101 / Au,0.00,6.00 / Berg,5.25,6.08", "roles", "B=miles", "101: A 06:00, B 06:08"),
    (f"Train,1,3 / {PAIR} / Seats,800,900", "roles", "4=ignore", "1: A 06:00, B 06:08"),
    (f"Werktags / {PAIR}", "meanings", "Werktags=Mon-Sat", "Mon–Sat: A 06:00, B 06:08"),
    (f"Days,Schooldays,daily / {PAIR}", "meanings", "Schooldays=Mon-Fri", "Mon–Fri: A 06:00, B 06:08"),
    (f"Days,SO,daily / {PAIR}", "meanings", "SO=Sat", "Sat: A 06:00, B 06:08"),
    (f"Train,1*,3 / {PAIR} / * Goes on to Elm on Saturdays", "meanings", "*=ignore", "1: A 06:00, B 06:08"),
    ("Au,6:00,7:00 / Berg,thru,7:08 / Celle,6:20,7:20", "meanings", "thru=pass", ": A 06:00, C 06:20"),
]


@pytest.mark.parametrize(("table", "option", "chosen", "train"), OPEN)
def test_an_open_point_is_asked_about(table, option, chosen, train):
    def answered(value):
        return trains(read(table, **{option: (value,) if option in ("roles", "meanings") else value}))

    [question] = survey(csv(table)).questions
    with pytest.raises(BadInputError, match=f"Answer with one of: --{option.removesuffix('s')} "):
        read(table)
    assert question.option == option
    results = {answer.value: answered(answer.value) for answer in question.answers}
    assert train in results[chosen]


def test_the_command_exits_2_and_names_the_flag(tmp_path, capsys):
    (file := tmp_path / "table.csv").write_bytes(csv(OPEN[0][0]))
    arguments = ("import_scenario", str(file), "-o", str(tmp_path / "out.json"))
    with pytest.raises(SystemExit, match="2"):
        call_command(*arguments)
    assert "cell C1: No hour is above 12" in (said := capsys.readouterr().err)
    assert "--clock am" in said
    call_command(*arguments, "--clock", "am", "--role", "B=ignore", "--show-roles")
    assert "A=stations  B=ignore  C=times\ntable: 1 trains" in capsys.readouterr().out


def test_a_role_is_corrected_in_one_table_of_one_sheet():
    rows = [["Train", 1, 3], ["Au", "6:00", "7:00"], ["Berg", "6:08", "7:08"]]
    rows += [["Train", 2, 4], ["Berg", "6:30", "7:30"], ["Au", "6:38", "7:38"]]
    file = workbook({"Sat": rows, "Sun": rows})
    address = survey(file).tables[3]["columns"][1]["address"]
    assert address == "Sun!B5:B6"
    names = [train.partition(":")[0] for train in trains(read(file, roles=(f"{address}=ignore", "sat!1=line")))]
    assert sorted(names) == ["1 Sat", "1 Sun", "2 Sat", "3 Sat", "3 Sun", "4 Sat", "4 Sun"]
    assert survey(file, ImportOptions(roles=("sat!1=line",))).tables[0]["rows"][0]["role"] == "line"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"roles": ("B=kms",)}, "roles: 'kms' is no role"),
        ({"roles": ("B2=km",)}, "roles: 'B2=km' names no row or column"),
        ({"roles": ("Z=km",)}, "roles: 'Z=km' names a sheet, row or column that holds nothing"),
        ({"meanings": ("a",)}, "meanings: 'a' explains nothing"),
        ({"clock": "13"}, "clock: must be one of 24, am, pm"),
    ],
)
def test_a_wrong_answer_is_refused(options, cause):
    with pytest.raises(BadInputError, match=cause):
        read(PAIR, **options)
