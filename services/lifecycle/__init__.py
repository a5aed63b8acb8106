"""A scenario as a whole, with all that other services keep for it: hiding, archiving and deleting it."""
