"""Operators' requests for paths, and the offers with which planners answer them."""
