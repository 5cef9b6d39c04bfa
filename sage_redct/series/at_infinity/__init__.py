"""The term of a series for a large index, with a proved error: symbolically for convergence, and in balls for digits."""
