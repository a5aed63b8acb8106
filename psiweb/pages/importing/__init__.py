"""From an uploaded file to a scenario: choices, preview, report and check."""
