"""Statements about sums: ranges, boundary terms, recurrences, closed forms and proofs."""
