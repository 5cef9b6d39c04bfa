"""Sums whose terms cancel, whatever functions they hold."""

from .telescoping import telescoped

__all__ = ["telescoped"]
