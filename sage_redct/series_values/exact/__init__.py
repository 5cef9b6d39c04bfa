"""Exact values: rational functions of named constants and function values, and the way that they are written."""
