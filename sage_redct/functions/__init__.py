"""The table of special functions, with those that users define."""
