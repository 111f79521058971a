"""The exact clip, compiled: what lies below a plane."""
