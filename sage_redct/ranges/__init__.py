"""Sums with bounds in normal form: regions, stretches, residue classes and irreducible sums."""
