"""A reader for each kind of hull file, and writers for some."""
