"""Series with harmonic numbers."""
