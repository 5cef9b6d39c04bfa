"""Calls of functions in Sage: which function a head means, and how it is called without harm."""
