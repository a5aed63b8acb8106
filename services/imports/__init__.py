"""Files on their way to becoming scenarios."""
