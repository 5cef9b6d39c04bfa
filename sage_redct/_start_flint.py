"""
Load python-flint so that it calls its own copy of FLINT.

Sage makes the symbols of its FLINT global, and Linux prefers those. Where the versions differ, as in
Debian's Sage 9.5, python-flint would pass its data to functions that expect another layout.
"""

import ctypes
import os
import sys
from importlib import import_module


def _global_version() -> str | None:
    """The version of the FLINT whose symbols are global, if there is one."""
    try:
        return ctypes.string_at(ctypes.addressof(ctypes.c_char.in_dll(ctypes.CDLL(None), "flint_version"))).decode()
    except ValueError:
        return None


def _check_earlier_import() -> None:
    loaded, other = list(sys.modules), _global_version()
    came_after_sage = any(name.startswith("sage.libs.singular") for name in loaded[: loaded.index("flint")])
    if came_after_sage and other not in (None, sys.modules["flint"].__FLINT_VERSION__):
        raise ImportError(
            f"python-flint was imported after Sage, so it is bound to Sage's FLINT {other} and may crash; "
            f"restart Sage, and import sage_redct before flint"
        )


def _import_with_own_symbols() -> None:
    flags = sys.getdlopenflags()
    sys.setdlopenflags(flags | os.RTLD_DEEPBIND)
    try:
        import_module("flint")
    finally:
        sys.setdlopenflags(flags)


if hasattr(os, "RTLD_DEEPBIND"):
    if "flint" in sys.modules:
        _check_earlier_import()
    else:
        _import_with_own_symbols()
