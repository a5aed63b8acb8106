"""The Requests screens: the lists for each role, and one request."""
