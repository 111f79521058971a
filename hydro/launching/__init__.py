"""End and side launches."""
