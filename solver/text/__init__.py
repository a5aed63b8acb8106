"""How trains, places, times and amounts are put in words."""
