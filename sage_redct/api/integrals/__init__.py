"""The public calls on integrals."""
