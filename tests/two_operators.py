"""A small scenario that two operators share. All that would give the rival away contains `SECRET`."""

PASSWORD = "a long test password"
SECRET = "zzrival"

# Both start at a fixed time, and nothing holds them up. Two trains of 7 + 1 + 9 minutes, two of 9 + 1 + 7,
# and two transfers of 13 minutes (06:17 to 06:30) make 34 + 34 + 26.
TIMES = {"S1": [21600, 22020, 22080, 22620], f"{SECRET}-run": [23400, 23940, 24000, 24420]}
OBJECTIVE = 94


def two_operators():
    return {
        "format": "psi-scenario/1",
        "name": "Two operators",
        "description": f"Lakeside and {SECRET}",
        "nodes": [
            {"id": "A", "lat": 47.0, "lon": 8.0},
            {"id": "B", "lat": 47.1, "lon": 8.1},
            {"id": "C", "lat": 47.2, "lon": 8.2},
        ],
        "sections": [
            {"id": "AB", "a": "A", "b": "B", "headway": 2},
            {"id": "BC", "a": "B", "b": "C", "tracks": 1, "headway": 2, "crossing": 1},
        ],
        "runs": [
            {
                "id": "S1",
                "operator": "Lakeside",
                "line": "S1",
                "every": 60,
                "repeat": 2,
                "stops": [
                    {"node": "A", "departure": ["06:00", "06:00"]},
                    {"node": "B", "trip": [7, 8], "dwell": [1, 4]},
                    {"node": "C", "trip": 9},
                ],
            },
            {
                "id": f"{SECRET}-run",
                "operator": f"{SECRET} rail",
                "line": f"{SECRET}-line",
                "category": f"{SECRET}-category",
                "color": "#abc123",
                "number": {"first": 987601},
                "meta": {"note": SECRET},
                "every": 60,
                "repeat": 2,
                "stops": [
                    {"node": "C", "departure": ["06:30", "06:30"]},
                    {"node": "B", "trip": 9, "dwell": [1, 4]},
                    {"node": "A", "trip": [7, 8]},
                ],
            },
        ],
        "connections": [
            {"id": f"{SECRET}-link", "node": "C", "from": {"run": "S1"}, "to": {"run": f"{SECRET}-run"}, "max": 13}
        ],
    }
