"""Integrals between real ends: convergence, equations with right-hand sides, and closed forms."""
