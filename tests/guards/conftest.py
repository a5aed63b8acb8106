from tests.guards.world import ids, users

__all__ = ["ids", "users"]
