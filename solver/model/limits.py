"""The largest input that is taken. Anything beyond is refused before memory is spent on it."""

FILE_BYTES = 64 * 2**20
TIMETABLE_BYTES = 256 * 2**20
NESTING = 32
JSON_VALUES = 16_000_000
"""Commas and brackets in one file: parsed, each costs some 50 bytes."""

LIST_LENGTHS = {
    "nodes": 20_000,
    "sections": 30_000,
    "closures": 20_000,
    "corridors": 200,
    "runs": 25_000,
    "connections": 50_000,
    "dependencies": 50_000,
    "turnarounds": 50_000,
    "couplings": 50_000,
    "possessions": 1_000,
    "symmetries": 25_000,
    "measures": 5_000,
}
STOPS = 400_000
"""Of all runs together."""
ENTRIES = 1_000
"""In one list of small objects, within one element."""
FLOWS = 200_000
"""Of the passengers' demand."""
DATES = 800
"""Of a calendar."""
TRAINS = 200_000
CALLS = 2_000_000
"""Stops times repetitions: the rows of the day's timetable."""

ENCOUNTERS = 8_000_000
"""Pairs of legs whose slots let them meet. Wide slots on a busy section make many."""
WORKS_ENCOUNTERS = 300_000
"""Pairs of trains that could meet where a closure leaves one track."""
CROWDED_STAYS = 2_000_000
"""Stays, summed over the groups whose slots let them outnumber a station's tracks."""
PESP_ARCS = 2_000_000
"""Of the periodic method's model."""

TEXT_LENGTH = 500
DESCRIPTION_LENGTH = 20_000
MINUTES = 1_000_000
WEIGHT = 1_000_000
COST = 10**12
"""Of a measure, in any unit."""
WAIT_WEIGHT = 100
TRACKS = 10_000
PLATFORMS = 62
"""Of one station. The search holds a set of them in the bits of one number."""
NUMBER = 10**9
"""Any other number, such as a length or a train's."""
FAULTS = 200
"""Reported for one file; the rest are counted."""
FAULTS_COUNTED = 20_000
"""Reading stops there."""
