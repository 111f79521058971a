"""Mending a mesh until it is a solid."""
