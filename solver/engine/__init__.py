"""Finds timetables: propagation, the two projections, and the engines that solve them."""
