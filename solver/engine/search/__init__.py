"""The default engine: compiled search for timetables, and CP-SAT for what that cannot place and for the bound."""
