"""A team's library of networks."""
