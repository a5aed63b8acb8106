"""Ways out for a solve without a timetable: found by a worker, applied and undone as ordinary edits."""
