"""The Periodic Event Scheduling Problem as a model of its own. See docs/researchers/pesp.md."""
