"""The Compare and Analysis screens. They share their topics: one shows two timetables, the other one."""
