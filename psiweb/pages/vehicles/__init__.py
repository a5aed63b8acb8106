"""Rosters, and saving a vehicle. Both are reached from the Analysis screen."""
