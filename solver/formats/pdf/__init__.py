"""Timetables on paper. `paper` and `table` know nothing of trains, so that other reports can use them."""
