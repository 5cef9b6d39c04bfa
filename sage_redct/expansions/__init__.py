"""Truncated Laurent series, and by them the values and poles of certificates."""
