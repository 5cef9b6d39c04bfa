"""From a formula or an ideal to a module, and from elements of that module back to formulas."""
