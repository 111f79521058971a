"""The check of a small boat without drawings."""
