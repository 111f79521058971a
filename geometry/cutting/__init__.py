"""The shapes that a plane or another solid cuts from a solid."""
