import gzip

import pytest

from solver.engine.pesp.instance import Arc, Instance
from solver.formats.pesp import read_pesp
from solver.model.errors import BadInputError

BODY = "1; 1; 2; 5; 7; 10\n2; 2; 3; 61; 65; 2.5\n"
INSTANCE = Instance(period=60, events=3, arcs=(Arc(0, 1, 5, 7, 10), Arc(1, 2, 61, 65, 2.5)))


def saved(folder, content, name="instance.txt"):
    path = folder / name
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize(
    "content",
    [
        BODY,
        f"2 3 60\n{BODY}",
        f"2;3;60;;;\n{BODY};;;;;\n",
        gzip.compress(f"2 3 60\n{BODY}".encode(), mtime=0),
        f"# A comment\n\n{BODY}".replace("\n", "\r\n").encode("utf-16"),
        f"Line 7\nid;from;to;lower;upper;weight\n{BODY}".replace("2.5", "2,5"),
        BODY.replace("; ", "\t").replace("\n", "\r"),
        BODY.replace("; ", ","),
        f"#REF!{BODY[1:]}",
        BODY.replace(";", "").replace("61", "61.0"),
    ],
)
def test_pesplib_as_people_save_it(tmp_path, content):
    file = read_pesp(saved(tmp_path, content))
    assert (file.instance, file.event_ids) == (INSTANCE, (1, 2, 3))


def test_events_keep_their_ids(tmp_path):
    assert read_pesp(saved(tmp_path, "1; 70; 5; 0; 1; 1")).event_ids == (5, 70)
    assert read_pesp(saved(tmp_path, "1 3 60\n1; 0; 1; 0; 1; 1")).event_ids == (0, 1, 2)
    assert read_pesp(saved(tmp_path, "1 3 60\n1; 1; 2; 0; 1; 1")).event_ids == (1, 2, 3)


def test_period_comes_from_the_file_or_the_caller(tmp_path):
    assert read_pesp(saved(tmp_path, BODY), 120).instance.period == 120
    path = saved(tmp_path, f"2 3 30\n{BODY}")
    assert read_pesp(path).instance.period == read_pesp(path, 30).instance.period == 30
    with pytest.raises(BadInputError, match="line 1: states a period of 30, but --period is 60"):
        read_pesp(path, 60)


def test_lintim_data_set_with_its_own_folders(tmp_path):
    saved(tmp_path, '# id; type\n1; "drive"; 4; 9; 3; 4; 50.5\n', "timetabling/Activities-periodic.giv")
    saved(tmp_path, '4; "departure"; 2\n9; "arrival"; 3\n11; "arrival"; 3\n', "timetabling/Events-periodic.giv")
    saved(tmp_path, 'period_length; 60\ninclude; "Own.cnf"\ninclude; "Gone.cnf"\n', "basis/Config.cnf")
    saved(tmp_path, 'period_length; 1200\ninclude; "Config.cnf"\n', "basis/Own.cnf")
    file = read_pesp(tmp_path)
    assert file.instance == Instance(period=1200, events=3, arcs=(Arc(0, 1, 3, 4, 50.5),))
    assert file.event_ids == (4, 9, 11)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no activities"),
        ('{"runs": []}', "holds no activities"),
        (b"PK\x03\x04\0\0\0\0\0", "is not a text file"),
        (gzip.compress(BODY.encode(), mtime=0)[:-9], "damaged or cut short"),
        (f"3 3 60\n{BODY}", "line 1: announces 3 activities, but the file holds 2"),
        (f"2 2 60\n{BODY}", "line 3: event 3 is not among the 2 events"),
        (f"2 3 0\n{BODY}", "line 1: the period must be from 1"),
        (f"2 900000000 60\n{BODY}", "line 1: the number of events must be from 0 to 250,000"),
        (f"{BODY}3; 1; 2; 5; 7", "line 3: needs 6 values"),
        (f"{BODY}3; 1; 2; 9; 7; 1", "line 3: the lower bound 9 is above the upper bound 7"),
        (f"{BODY}3; 1; 2; 5.5; 7; 1", "line 3: lower must be a whole number"),
        (f"{BODY}3; 1; 2; 5; 7; nan", "line 3: weight must be a number"),
        (f"{BODY}3; 1; 2; 5; 7; 1,234", "line 3: weight must be a number"),
        (f"{BODY}3; 1; 2; 5; 7; -1", "line 3: the weight -1 is negative"),
        (f"{BODY}3; 1; 2; 5; 1e999; 1", "line 3: upper is 1e999, beyond the limit"),
        (f"x; 1; y; 5; 7; 1\n{BODY}", "line 1: to must be a number"),
    ],
)
def test_fault_names_place_and_cause(tmp_path, content, message):
    with pytest.raises(BadInputError, match=message):
        read_pesp(saved(tmp_path, content))


def test_folder_without_activities(tmp_path):
    with pytest.raises(BadInputError, match="a LinTim folder needs Activities-periodic"):
        read_pesp(tmp_path)
