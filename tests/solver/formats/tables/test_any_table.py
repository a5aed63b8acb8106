import random
from contextlib import suppress

import pytest

from solver.formats.imports import ImportOptions, import_file, survey
from solver.formats.spreadsheets.tables.roles import TableRole
from solver.model.errors import BadInputError
from tests.solver.formats.tables.reading import csv
from tests.solver.formats.tables.test_layouts import LAYOUTS
from tests.solver.formats.tables.test_when_trains_run import DAYS

TABLES = [csv(table).decode() for table in (*(table for table, _ in LAYOUTS.values()), *DAYS.values())]
ODD = [
    "",
    "|",
    "-",
    "x",
    "PM",
    "arr",
    "²",
    "0",
    "7.5",
    "99:00",
    "1:00p",
    "then hourly until 9:00",
    "Zug",
    "km",
    "*",
    "Sat",
]


@pytest.mark.parametrize("seed", [*range(4), 1006])
def test_a_garbled_table_with_any_roles_is_read_or_refused_with_a_reason(seed):
    chance, read = random.Random(seed), 0
    for _ in range(60):
        rows = [line.split(",") for line in "\n".join(chance.sample(TABLES, chance.randint(1, 2))).split("\n")]
        for _ in range(chance.randint(0, 3)):
            row = chance.choice(rows)
            row[chance.randrange(len(row))] = chance.choice(ODD)
        file = "\n".join(map(",".join, rows)).encode()
        roles = tuple(
            f"{chance.choice('ABC123')}={chance.choice(list(TableRole))}" for _ in range(chance.randint(0, 2))
        )
        options = ImportOptions(
            roles=roles, layout=chance.choice(["", "", "", "calls", "trains-down", "trains-across"])
        )
        assert survey(file, options).tables
        with suppress(BadInputError):
            read += bool(import_file(file, options).trains)
    assert read > 5
