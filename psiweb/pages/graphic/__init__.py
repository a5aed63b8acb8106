"""The network graphic, where planners also draw and time their lines."""
