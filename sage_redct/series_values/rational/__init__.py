"""Series whose terms are a rational function times a power, or its logarithm."""
