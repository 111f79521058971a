"""The arrangement in two dimensions: a profile, a deck plan and a section."""
