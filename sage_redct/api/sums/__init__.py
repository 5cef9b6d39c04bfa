"""The calls on sums with their bounds, and their answers."""
