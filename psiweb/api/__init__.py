"""The REST API, a file for each subject. A view parses, calls an action or a selector, and responds."""
