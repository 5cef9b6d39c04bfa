"""Certificates as functions of the index: their Laurent series, values and poles."""
