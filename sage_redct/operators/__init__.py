"""The operators that users see."""
