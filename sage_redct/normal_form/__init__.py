"""Expressions as sums of products of atoms: their algebra, and the way from a formula and back."""
