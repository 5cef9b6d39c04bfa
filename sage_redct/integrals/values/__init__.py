"""Closed forms of convergent integrals."""
