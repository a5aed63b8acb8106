"""Step 2: turn the day into a smaller problem, with one set of variables for many trains."""
