"""Sets the product up and keeps it running. `bootstrap` runs before any package is installed: import nothing here."""
