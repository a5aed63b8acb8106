"""What tables and posters for passengers are made of. `line_tables` and `departures` beside it put them together."""
