"""Workbooks and CSV files: scenarios, the planners’ table, and timetables."""
