"""Hulls that are generated from a few figures."""
