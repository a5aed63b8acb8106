"""Engineering works: the possessions, what they do to the trains, and the offers for that."""
