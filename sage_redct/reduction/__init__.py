"""The canonical form of rational vectors modulo the image of a matrix difference or differential operator."""
