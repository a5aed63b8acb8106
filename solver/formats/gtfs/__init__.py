"""The General Transit Feed Specification, in and out."""
