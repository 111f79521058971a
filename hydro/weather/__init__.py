"""Wind, ice, waves, rolling and water on deck."""
