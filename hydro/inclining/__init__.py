"""The inclining experiment."""
