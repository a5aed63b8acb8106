"""All of an installation's data in one file, which either database can read. For whoever runs the server."""
