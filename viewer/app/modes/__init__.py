"""The modes of the viewer. Each takes actions, and says what to show."""
