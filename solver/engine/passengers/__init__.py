"""Solving for passengers: their routing, and a search that prices every move by it."""
