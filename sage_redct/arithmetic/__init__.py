"""Exact arithmetic on FLINT: rational functions, shift orbits, partial fractions, linear algebra."""
