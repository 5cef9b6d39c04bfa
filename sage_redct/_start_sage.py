"""Start Sage, whose modules import each other in circles unless one of its entry points comes first."""

from importlib import import_module

try:
    import_module("sage.all")
except ImportError:
    try:
        import_module("passagemath_symbolics")
    except ImportError:
        raise ImportError(
            "sage_redct needs Sage: run it in your own Sage, or install it with the extra 'passagemath'"
        ) from None
