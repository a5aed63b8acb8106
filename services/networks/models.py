from services.teams.models import LibraryEntry


class Network(LibraryEntry):
    KEYS = ("timezone", "nodes", "sections", "closures")
