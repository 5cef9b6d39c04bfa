"""What surrounds a computation: its limits, its clock, its progress and the signals that stop it."""
