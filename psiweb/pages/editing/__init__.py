"""The screens on which a working copy is edited."""
