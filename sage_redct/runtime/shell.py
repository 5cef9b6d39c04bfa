"""The interactive shell in which a call runs, if any."""

from __future__ import annotations

import sys
from typing import Any


def ipython_shell() -> Any:
    """The running shell, or ``None``. Whoever runs one has imported IPython."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def is_in_notebook() -> bool:
    return hasattr(ipython_shell(), "kernel")
