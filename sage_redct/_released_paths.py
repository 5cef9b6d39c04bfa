"""The dotted paths that earlier manuals named. Programs may import them, so each stays as an alias."""

import sys
from importlib import import_module
from types import ModuleType

ALIASES = {
    "budget": "runtime.budget",
    "interface.certificate": "api.summands.certificate",
    "interface.cyclic_form": "api.summands.cyclic_form",
    "interface.laurent": "api.summands.laurent_expansion",
    "interface.telescopers": "api.summands.creative_telescoping",
    "operators.adjoint": "api.operators.adjoint",
    "operators.operator": "api.operators.operator",
    "sums.closed_form": "api.sums.closed_form",
    "sums.definite_sum": "api.sums.definite_sum",
    "sums.equations": "api.sums.equations",
    "sums.front_door": "api.sums.summation",
    "sums.recurrence": "api.sums.recurrence",
    "sums.verdict": "api.sums.verdict",
}


def _register(path: str, module: ModuleType) -> None:
    parent, _, name = path.rpartition(".")
    if parent not in sys.modules:
        folder = ModuleType(parent)
        folder.__path__ = []
        _register(parent, folder)
    sys.modules[path] = module
    setattr(sys.modules[parent], name, module)


for _old, _new in ALIASES.items():
    _register(f"{__package__}.{_old}", import_module(f".{_new}", __package__))
