"""Branch and bound over the orders of the trains, with a minimum-cost flow at each node of the tree."""
