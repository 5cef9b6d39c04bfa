"""Numerical values of formulas."""
