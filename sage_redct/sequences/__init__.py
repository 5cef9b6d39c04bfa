"""Recurrences with values: unrolling, least order, solutions and comparison."""
