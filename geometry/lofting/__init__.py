"""From a table of offsets, or from sections, to a fair hull."""
