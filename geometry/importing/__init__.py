"""From a file to a solid: its units and axes, the choice of bodies, and the cache."""
