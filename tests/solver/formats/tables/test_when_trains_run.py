"""Days, clocks, midnight and repeats."""

import pytest

from solver.formats.spreadsheets.weekdays import parse_days
from solver.model.days import describe_days
from tests.solver.formats.tables.reading import read, trains

PAIR = "Au,6:00,7:00 / Berg,6:08,7:08"


def starts(table, **options):
    """Each train up to its first time."""
    return [train.partition(", B")[0].replace(": A", "").strip() for train in trains(read(table, **options))]


@pytest.mark.parametrize(
    ("days", "texts"),
    {
        "Mon–Fri": "12345|12345--|1111100|MTWTF--|M-F|SX|Mondays to Fridays|montags bis freitags|werktags außer Sa|"
        "du lundi au vendredi|dal lunedì al venerdì|①-⑤|1-5|Mo.–Fr.",
        "Mon–Sat": "daily except Sundays|täglich außer sonntags|sauf dimanche|non circola la domenica|Not Sun",
        "Sat, Sun": "67|Sa/So|Saturdays, Sundays and public holidays|sabato e domenica|week-end",
        "Sun": "Sonn- und Feiertage|dimanches et fêtes|festivi|SuO",
        "Mon, Wed, Fri": "1.3.5..|135|MWFO",
        "daily": "tous les jours|1234567|every day",
    }.items(),
)
def test_ways_to_write_days(days, texts):
    assert {text: describe_days(parse_days(text)) for text in texts.split("|")} == dict.fromkeys(texts.split("|"), days)


DAYS = {
    "a long heading": f"Train,1,3 / Days of operation,Mon-Fri,Sat / {PAIR}",
    "Runs": f"Train,1,3 / Runs,12345,6 / {PAIR}",
    "no heading": f"Train,1,3 / ,Mo-Fr,Sa / {PAIR}",
    "an unknown heading": f"Gültig,Mo-Fr,Sa / Zug,1,3 / {PAIR}",
    "digits under an unknown heading": f"Train,1,3 / Pattern,12345,6 / {PAIR}",
    "stated for the whole table": "Days:,Mon-Fri / Train,1 / Au,6:00 / Berg,6:08 / "
    "Days:,Sat / Train,3 / Au,7:00 / Berg,7:08",
    "a title close under a table": "Mo-Fr / Zug,1 / Au,6:00 / Berg,6:08 / Samstag /  / Zug,3 / Au,7:00 / Berg,7:08",
    "under the table": f"Train,1,3 / {PAIR} / Days,Mon-Fri,Sat",
    "beside the number": f"Train,1 (Mon-Fri),3 (Sat) / {PAIR}",
    "titles over the columns": f",Monday to Friday,Saturday / Train,1,3 / {PAIR}",
    "titles side by side": "Lundi à vendredi,,,Samedi / Gare,1,,Gare,3 / Au,6:00,,Au,7:00 / Berg,6:08,,Berg,7:08",
    "titles with more": "S1 Au - Berg: Montag bis Freitag / Zug,1 / Au,6:00 / Berg,6:08 / Fahrplan am Samstag / "
    "Zug,3 / Au,7:00 / Berg,7:08",
    "titles in corners": "Weekdays,1 / Au,6:00 / Berg,6:08 /  / Saturdays,3 / Au,7:00 / Berg,7:08",
    "titles between trains": "Weekdays / Train,Au,Berg / 1,6:00,6:08 / Saturdays / 3,7:00,7:08",
    "marks on numbers": f"Train,1*,3 (b) / {PAIR} / * Mondays to Fridays only / (b) Saturdays only",
    "a row of marks": f"Treno,1,3 / Note,a,† / {PAIR} /  / a,si effettua dal lunedì al venerdì / †,solo il sabato",
    "marks on times": "Zug,1,3 / Au,6:00a,7:00b / Berg,6:08a,7:08 / a = Mo-Fr / b = nur samstags",
    "marks as days": f"Train,1,3 / Days,A,B / {PAIR} / A: Mon-Fri / B: Sat",
    "a mark that narrows the title": f"Monday to Saturday / Train,1*,3† / {PAIR} / * Not Saturdays / † Saturdays only",
}


@pytest.mark.parametrize("name", DAYS)
def test_where_days_stand(name):
    assert starts(DAYS[name]) == ["1 Mon–Fri 06:00", "3 Sat 07:00"]


def test_notes_under_a_table_give_days_only_if_they_say_nothing_else():
    assert starts(f"{PAIR} / No service on Sundays") == ["Mon–Sat 06:00", "Mon–Sat 07:00"]
    assert starts(f"{PAIR} / Note: all trains run Monday to Friday only") == ["Mon–Fri 06:00", "Mon–Fri 07:00"]
    assert starts(f"{PAIR} / The ticket office is closed on Sundays") == ["06:00", "07:00"]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Au,11:55 AM,11:55 PM,12:55 AM / Berg,12:05 PM,12:05 AM,1:05 AM", "11:55 23:55 24:55"),
        (",AM,,PM, / Au,6:00,11:55,12:30,5:00 / Berg,6:08,12:03,12:38,5:08", "06:00 11:55 12:30 17:00"),
        ("Au,6:00a,5:00p / Berg,6:08,5:08", "06:00 17:00"),
        ("Au,6:00,5:00p / Berg,6:08,5:08p", "06:00 17:00"),
        ("Au,600A,1255P / Berg,608A,103P", "06:00 12:55"),
        ("Au,7:00,12:55,6:00,11:55,12:55 / Berg,7:08,1:03,6:08,12:03,1:03", "07:00 12:55 18:00 23:55 24:55"),
        ("Au,Berg / 9:00,9:08 / 12:55,1:03 / 3:00,3:08", "09:00 12:55 15:00"),
        ("Au,00:20,06:00,23:20,00:25,01:20 / Berg,00:28,06:08,23:28,00:33,01:28", "00:20 06:00 23:20 24:25 25:20"),
        ("Train,Au,Berg / AM / ,6:00,6:08 / PM / ,5:00,5:08", "06:00 17:00"),
        ("Au,9:00,12:55 / Berg,9:08,1:03 /  / Au,6:00 / Berg,6:08", "09:00 12:55 18:00"),
        ("Au,23:00 / Berg,23:08 /  / Au,0:30 / Berg,0:38", "23:00 24:30"),
        ("Au,22:00,05:00 / Berg,22:08,05:08", "05:00 22:00"),
    ],
)
def test_clocks_and_midnight(table, expected):
    assert " ".join(starts(table)) == expected


def test_a_night_train_that_names_its_own_mornings_stays_on_them():
    assert starts("Days,Mon-Fri,Tue-Sat / Au,23:20,0:20 / Berg,23:28,0:28") == ["Tue–Sat 00:20", "Mon–Fri 23:20"]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Au,6:00,alle,7:30 / Berg,6:08,30 Min.,7:38", "06:00 06:30 07:00 07:30"),
        ("Au,6:00,puis toutes les heures jusqu'à 8h00 / Berg,6:08,", "06:00 07:00 08:00"),
        ("Au,Berg / 6:00,6:08 / poi ogni 2 ore fino alle / 12:00,12:08", "06:00 08:00 10:00 12:00"),
        ("Au,6:00 / Berg,6:08 / then every 20 minutes until 7:00", "06:00 06:20 06:40 07:00"),
        ("Au,6:00,6:20,then,8:00,8:20 / Berg,6:08,6:25,hourly,8:08,8:25", "06:00 06:20 07:00 07:20 08:00 08:20"),
        ("Au,6:00,then at,7:00 / Berg,6:08,30 minute intervals,7:08", "06:00 06:30 07:00"),
        ("Au,22:30,stündlich,0:30 / Berg,22:38,bis,0:38", "22:30 23:30 24:30"),
        ("Au,11:00 am,hourly,2:00 pm / Berg,11:08 am,,2:08 pm", "11:00 12:00 13:00 14:00"),
    ],
)
def test_repeats(table, expected):
    assert " ".join(starts(table)) == expected
