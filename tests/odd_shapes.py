"""A scenario with every shape that a view might stumble over. Its runs keep clear of each other."""

MARKUP = "<img src=x onerror=alert(1)>\"&'%{x}</script>"


def odd_shapes():
    def run(id_, start, *trips, **more):
        stops = [{"node": trips[0], "departure": [start, start]}]
        stops += [{"node": node, "trip": trip, "dwell": 1} for node, trip in trips[1:]]
        return {"id": id_, "stops": stops, **more}

    pairs = [("A", MARKUP), (MARKUP, "C"), ("C", "A"), ("C", "Far")]
    return {
        "format": "psi-scenario/1",
        "name": MARKUP,
        "period": 60,
        "nodes": [{"id": "A"}, {"id": MARKUP, "tracks": 2}, {"id": "C"}, {"id": "Far"}, {"id": "Unserved"}],
        "sections": [{"id": a + b, "a": a, "b": b, "headway": 2, "tracks": 1 + (b == "Far")} for a, b in pairs],
        "closures": [{"id": MARKUP, "section": "A" + MARKUP, "from": "26:00", "to": "28:00"}],
        "runs": [
            run("doubles back", "07:00", "A", (MARKUP, 4), ("C", 4), (MARKUP, 4), ("A", 4)),
            run("ring", "07:30", "A", (MARKUP, 4), ("C", 4), ("A", 4), (MARKUP, 4)),
            run("longer than the period", "07:55", "C", ("Far", 150), every=120, repeat=4),
            run(MARKUP, "08:00:10", MARKUP, ("C", 0.25), ("A", 0), line=MARKUP, category=MARKUP, color=MARKUP),
            run("across midnight", "23:50", "A", (MARKUP, 9), ("C", 9)),
        ],
        "connections": [{"node": MARKUP, "from": {"run": "ring", "visit": 2}, "to": {"run": MARKUP}, "max": 20}],
    }
