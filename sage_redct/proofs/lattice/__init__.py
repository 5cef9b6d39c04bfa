"""Statements in several integers, on the integer points of polyhedra."""
