"""Series of hypergeometric terms."""
