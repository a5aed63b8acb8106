"""Working copies, their change log and their frozen versions."""
