"""Sphinx settings. ``make doc`` builds the manual in docs/_build/html."""

project = "sage_redct"
exclude_patterns = ["_build"]
highlight_language = "text"
