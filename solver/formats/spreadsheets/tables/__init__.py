"""Reads the timetables that planners keep in spreadsheets. docs/planners/import-tables.md lists their forms.

`bounds` cuts a sheet into tables, and `layout` gives each of their rows and columns a role. `trains` and `calls` take
the cells by these roles, `clock`, `days` and `repeats` say when the trains run, and `reader` joins the steps. The
`Ledger` notes each cell that is taken, so that whatever is left can be listed.
"""
