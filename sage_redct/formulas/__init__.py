"""Expressions as plain trees, read from text or from Sage and written back."""
