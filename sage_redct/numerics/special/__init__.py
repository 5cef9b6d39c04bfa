"""The value of each function that a formula may hold."""
