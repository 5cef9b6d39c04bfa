"""Expansions of a formula at a point, in exponentials, powers and logarithms."""
