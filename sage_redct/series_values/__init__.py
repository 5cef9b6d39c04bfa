"""The proved values of series."""
