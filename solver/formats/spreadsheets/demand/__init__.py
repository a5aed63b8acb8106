"""The passengers' demand as planners keep it in spreadsheets: as matrices, or as a list."""
