"""The normal form of a sum, written as a person would."""
