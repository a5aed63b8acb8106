"""The ways in: pages, API, sockets and commands."""
