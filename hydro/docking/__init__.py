"""Docking and grounding."""
