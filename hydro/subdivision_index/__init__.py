"""Probabilistic damage stability, by SOLAS II-1."""
