"""Editing by named operations, wherever the document is stored; and who else is there."""
