"""A team's scenarios, library, members and inbox."""
