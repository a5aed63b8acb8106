"""A team's library of periodic service intentions."""
