"""Results as text, LaTeX, plots and input for other systems."""
