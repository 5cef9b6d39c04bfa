"""The methods of a sum as a sequence, and their results."""
