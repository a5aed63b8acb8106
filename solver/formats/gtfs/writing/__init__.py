"""The tables of a feed that we write. `solver.formats.gtfs.writer` puts them together."""
