"""A small scenario that has one of everything, and for each editing operation some arguments with which it works."""

from solver.editing.bands import bands_of
from solver.editing.line import read_line
from solver.formats.scenario import parse_scenario, with_ids

AT_B = {"station": "B"}
NIGHT = {"first": "A", "last": "C", "start": "22:00", "end": "04:00"}
HEADWAYS = {"kind": "sections", "id": "AH", "key": "headways"}
UP = {"run": "up"}
S1 = {"line": "S1"}


def junction():
    """A–H–B–C–E, with D off B on two parallel sections. S1 runs A–C and back, and sheds a portion for D at B."""

    def hourly(id_, line, way, start, **more):
        stops = [{"node": way[0], **({"departure": start} if start else {})}]
        stops += [{"node": node, "trip": [5, 7], "dwell": [1, 4]} for node in way[1:]]
        del stops[-1]["dwell"]
        return {"id": id_, "line": line, "category": "S", "every": 60, "repeat": 3, "stops": stops, **more}

    up = hourly("up", "S1", "AHBC", ["06:03", "06:09"], omit=[{"repetitions": [3], "dates": ["Summer"]}])
    up["stops"][2] |= {"platforms": ["1", "2"], "wanted": {"platform": "1"}}
    down = hourly("down", "S1", "CBHA", ["06:31", "06:43"])
    portion = hourly("portion", "S11", "BD", None)
    portion["stops"][1]["via"] = "BD"
    express = hourly("express", "IC", "AHBC", ["06:30", "06:40"], category="IC")
    express["stops"][1] = {"node": "H", "trip": [5, 7]}
    back = hourly("back", "IC", "CBHA", ["07:05", "07:15"], category="IC")
    freight = hourly("freight", "G", "EC", ["07:45", "07:45"], category="G", pinned=True)
    locked = hourly("locked", "L", "CE", ["07:00", "07:00"], pinned=True)
    locked["stops"][0]["meta"] = {"before_lock": {"departure": ["06:55", "07:05"]}}
    crossing = {"one": {"event": "arrival", "from": "HB"}, "other": {"event": "departure", "to": "BD"}, "margin": 1}
    at_b = {"platforms": [{"id": "1"}, {"id": "2"}, {"id": "3", "sections": ["HB", "BD"]}], "exclusions": [crossing]}
    at_b["approaches"] = [{"section": "HB", "end": "left"}, {"section": "BC", "end": "right"}]
    more = {"A": {"box_x": 0, "box_y": 0}, "B": at_b}
    lines = ("AH", "HB", "BC", "CE", "BD", "BD2")
    sections = [{"id": id_, "a": id_[0], "b": id_[1], "headway": 2, "km": 6} for id_ in lines]
    sections[0]["headways"] = [{"first": "S", "headway": 3}, {"first": "IC", "headway": 4}]
    bridge = {"id": "Bridge", "stations": ["A", "C"], "from": "07:00", "to": "08:00", "dates": ["Summer"]}
    return with_ids(
        {
            "format": "psi-scenario/1",
            "name": "Junction",
            "calendar": {
                "from": "2027-07-01",
                "to": "2027-07-28",
                "holidays": [{"date": "2027-07-02", "as": "sun"}],
                "periods": [{"id": "Summer", "dates": [["2027-07-05", "2027-07-11"]]}],
            },
            "nodes": [{"id": id_, "x": 10 * n, "y": 0, **more.get(id_, {})} for n, id_ in enumerate("AHBCED")],
            "sections": sections,
            "closures": [{"id": "night", "section": "CE", "from": "01:00", "to": "03:00", "except": ["Summer"]}],
            "runs": [up, down, portion, express, back, freight, locked],
            "connections": [{"id": "meet", "node": "B", "from": {"run": "down"}, "to": {"run": "express"}, "max": 20}],
            "couplings": [
                {"id": "shed", "node": "B", "from": {"run": "up"}, "to": {"run": "portion"}, "min": 1, "max": 6}
            ],
            "dependencies": [
                {"id": "clock-face 1", "from": {"run": "up", "node": "A"}, "to": {"run": "express", "node": "A"}}
                | {"min": 25, "max": 35}
            ],
            "symmetries": [{"id": "both ways", "one": "up", "other": "down", "tolerance": 5}],
            "demand": {"flows": [{"from": "H", "to": "B", "passengers": 30, "between": ["06:00", "08:00"]}]},
            "corridors": [{"id": "Main line", "stations": ["A", "H", "B", "C"]}],
            "possessions": [bridge | {"overrules": [{"run": "up", "departure": "07:06", "treatment": "cancel"}]}],
        }
    )


BAND = bands_of(read_line(parse_scenario(junction()), "S1"))[0].key

SENSIBLE = {
    "add": {"kind": "closures", "section": "BC", "from": "1:00", "to": "2:00"},
    "add_entry": HEADWAYS | {"second": "IC", "headway": 5},
    "add_extra": UP | {"at": "12:00", "dates": "2027-07-03"},
    "add_holidays": {"country": "US", "region": "UT"},
    "add_line": {"origin": "A", "destination": "E", "first": "6:00", "last": "8:00", "every": 60},
    "add_period": {"id": "Fair", "dates": "2027-07-20..2027-07-22"},
    "add_platform": AT_B | {"length": 200},
    "add_return": {"run": "express"},
    "add_spare_paths": {
        "origin": "A",
        "destination": "C",
        "first": "9:00",
        "last": "10:00",
        "most": 2,
        "both_ways": True,
    },
    "add_station_measure": AT_B | {"kind": "flyover", "towards": "D", "unit_costs": {"flyover": 60}},
    "add_stretch_measure": {"first": "A", "last": "B", "headway": "1:30", "cost": 4},
    "add_run": {"origin": "A", "destination": "D", "first": "9:00"},
    "add_section": {"a": "A", "b": "C"},
    "add_station": {"name": "F", "x": 1, "y": 2, "joined_to": "B"},
    "add_variant": UP | {"first": "7:06"},
    "adopt_rosters": {"day": "mon", "least_turn": "5", "empty_runs": True},
    "set_fleet": {"lines": ["S1"], "fleet": "Flirts"},
    "adopt_connections": {"connections": ['["C", 2220, ["up", 5, 1], ["locked", 0, 1]]']},
    "adopt_turnarounds": {"station": "C"},
    "apply_layout": AT_B | {"layout": "through", "tracks": 4},
    "arrange_boxes": {},
    "cancel_trains": UP | {"first": "7:06", "dates": "Summer"},
    "change": {"kind": "runs", "id": "up", "new_id": "out", "weight": 2, "except": "Summer"},
    "change_approach": AT_B | {"section": "BD", "end": "left", "platforms": ["3"]},
    "change_band": S1 | {"band": BAND, "every": 30},
    "change_demand": {"wait": 1, "change": 5, "limit": 120},
    "change_entry": HEADWAYS | {"position": 0, "headway": 5},
    "change_line": S1 | {"name": "S2", "length": 100},
    "change_link": {"kind": "couplings", "id": "shed", "max": 8},
    "change_period": {"id": "Summer", "new_id": "School", "dates": "2027-07-12..2027-07-18"},
    "change_platform": AT_B | {"platform": "1", "name": "1a", "length": 300},
    "change_scenario": {"name": "Other", "period": 60},
    "change_stop": UP | {"position": 2, "trip": "5–8", "dwell": "2–4", "departure": "6:10–6:30"},
    "choose_box": AT_B | {"box": True},
    "close_stretch": NIGHT,
    "copy_run": UP | {"whole_line": True, "later": 30},
    "cut_to_perimeter": {"border": ["H", "C"]},
    "divert_route": {"run": "express", "start": 1, "end": 3, "via": "D"},
    "draw_line": {"origin": "C", "destination": "F", "new_track": True, "x": 1, "y": 2},
    "drop_meeting": {"kind": "connection", "id": "meet"},
    "extend_line": S1 | {"to": "E"},
    "extend_route": UP | {"to": "E"},
    "import_demand": {"text": "\tA\tB\nA\t\t5\nB\t7", "between": "6:00–9:00", "days": ["mon"], "keep_others": True},
    "insert_station": {"section": "HB", "name": "F", "km": 2, "lines": ["S1"]},
    "keep_estimate": {"day": "2027-07-01"},
    "let_give_way": S1 | {"cost": 1000},
    "lock_trains": {"lines": ["S1"]},
    "make_hub": {"station": "B", "lines": ["S1"]},
    "merge_sections": {"first": "B", "last": "D"},
    "merge_stations": {"station": "H", "into": "B"},
    "mirror_connection": {"id": "meet"},
    "move_entry": HEADWAYS | {"position": 0, "by": 1},
    "move_platform": AT_B | {"platform": "1", "by": 1},
    "move_trains": UP | {"by": 2, "repetition": 2},
    "overrule_train": {"possession": "Bridge", "run": "down", "departure": "7:37", "treatment": "retime"},
    "paste_rows": {"text": "id\ttracks\nC\t2"},
    "paste_runs": {"clip": junction(), "later": 30},
    "paste_station_weights": {"text": "A\t500"},
    "pin_platform": UP | {"position": 2, "platform": "2"},
    "pin_trains": UP | {"repetition": 2},
    "place_boxes": {"places": {"B": [280, 0]}},
    "place_station": {"id": "B", "x": 1, "y": 2},
    "plan_as_works": {"closures": ["night"]},
    "plan_standing": {"run": "express", "position": 1},
    "remove": {"kind": "nodes", "id": "D", "with_dependents": True},
    "remove_band": S1 | {"band": BAND},
    "remove_calendar": {"with_dates": True},
    "remove_entry": HEADWAYS | {"position": 0},
    "remove_exclusion": AT_B | {"position": 0},
    "remove_flows": {},
    "remove_halt": {"station": "H"},
    "remove_holidays": {"date": "2027-07-02"},
    "remove_line": S1,
    "remove_period": {"id": "Summer"},
    "remove_platform": AT_B | {"platform": "1"},
    "fit_track_plan": AT_B,
    "remove_track_plan": AT_B | {"with_platforms": True},
    "require_meeting": {"kind": "connection", "arriving": "up", "arrival": 5, "leaving": "locked", "departure": 0}
    | {"gap_s": 600, "whole_lines": True},
    "restore_trains": UP | {"first": "8:06"},
    "save_corridor": {"name": "Branch", "stations": ["A", "D"]},
    "scale_demand": AT_B | {"percent": 20},
    "send_trains": {"first": "A", "last": "B", "new_section": True, "km": 9, "lines": ["IC"]},
    "set_band": S1 | {"first": "6:00", "last": "8:00", "every": 30},
    "set_calendar": {"from": "2027-07-08", "to": "2027-08-08"},
    "set_flow": {"origin": "A", "destination": "C", "between": "6:00–9:00", "passengers": 40},
    "set_holiday": {"date": "2027-07-14", "as": "sat", "name": "Fair"},
    "set_line_minute": S1 | {"station": "A", "minute": 10},
    "set_line_stop": S1 | {"station": "H", "stop": False},
    "set_line_symmetry": S1,
    "set_line_trip": S1 | {"origin": "A", "destination": "H", "trip": "6–8"},
    "set_link": {"kind": "turnarounds", "from_run": "up", "to_run": "down", "node": "C"},
    "set_minute": UP | {"event": 0, "minute": 10},
    "set_pattern": UP | {"first": "5:06", "last": "9:06"},
    "set_possession": NIGHT | {"tracks": 1, "slower": 2},
    "set_run_days": UP | {"days": ["mon", "tue"]},
    "set_station_weight": AT_B | {"weight": 500},
    "set_symmetry": {"minute": "58:30", "tolerance": 1},
    "set_track_plan": AT_B | {"route_margin": 2, "keeps_left": True},
    "set_tracks": {"first": "A", "last": "C", "loops": ["B"], "add_loops": True},
    "set_train_days": UP | {"first": "7:06", "days": ["sat"]},
    "set_vehicle": S1 | {"vehicle": "Railcar", "speed": 120, "acceleration": 1, "braking": 0.8, "calculate": True},
    "shorten_route": UP | {"start": 1},
    "split_line": S1 | {"station": "B", "to": "D", "back": True},
    "spread_evenly": {"lines": ["S1", "IC"]},
    "stop_spreading": S1,
    "unlock_trains": {"lines": ["L"]},
    "unpin_platform": UP | {"position": 2},
    "unpin_trains": {"run": "freight"},
    "untie_run": UP,
}
