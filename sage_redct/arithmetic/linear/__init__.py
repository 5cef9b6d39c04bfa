"""Linear algebra over rational functions: matrices, sparse rows, their relations, and dags."""
