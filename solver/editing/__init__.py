"""Named operations that turn a document and a planner's intent into edits.

See docs/contributors/editing-internals.md.
"""
