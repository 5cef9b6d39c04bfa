"""The evidence for or against an identity."""
