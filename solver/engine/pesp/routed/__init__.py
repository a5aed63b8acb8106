"""PESP with passengers who choose their routes, as in TimPassLib."""
