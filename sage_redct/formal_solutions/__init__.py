"""The formal solutions of a recurrence at infinity, and the constants that connect a sequence to them."""
