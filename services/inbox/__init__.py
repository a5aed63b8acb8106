"""What each member has been told, and has yet to read."""
