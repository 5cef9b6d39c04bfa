"""Generating functions of sequences that are neither hypergeometric nor harmonic."""
