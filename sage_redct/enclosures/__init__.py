"""Balls that provably hold the value of a series."""
