"""Sphinx settings. ``make doc`` builds the manual in docs/_build/html."""

project = "sage_redct"
extensions = ["sphinx.ext.autodoc"]
exclude_patterns = ["_build"]
highlight_language = "text"
html_theme_options = {"page_width": "1200px"}

# As in Sage's docstrings, single backquotes hold mathematics.
default_role = "math"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
add_module_names = False
