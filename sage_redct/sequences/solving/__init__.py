"""The solutions of a recurrence that have a closed form."""
