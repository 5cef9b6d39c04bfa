"""Sums with infinite ends."""
