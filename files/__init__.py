"""Errors, limits, safe writing and the cache; text and spreadsheets as people save them."""
