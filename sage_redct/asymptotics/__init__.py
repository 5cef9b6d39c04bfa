"""What follows from the recurrence of a sum: its growth, its limit and its generating function."""
