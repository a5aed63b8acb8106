"""Solves, their results, and who sees what of them."""
