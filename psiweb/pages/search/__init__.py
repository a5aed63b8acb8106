"""Finds a screen, an action, a station, a line or a train from the keyboard."""
