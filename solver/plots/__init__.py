"""Pictures of a railway. Geometry is plain data, which a figure for the browser or a PDF then draws."""
