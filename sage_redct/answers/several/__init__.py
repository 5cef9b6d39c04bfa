"""Closed forms in several integers, by cases where they must be."""
