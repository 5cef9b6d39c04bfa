"""Powers of a base with quadratic exponents, q-Pochhammer symbols, and how to write them."""
