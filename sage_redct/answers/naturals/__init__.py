"""Answers for generic symbols that stay right at natural numbers."""
