"""WebSockets, a file for each subject."""
