"""The floating body, and the one solver that balances it."""
