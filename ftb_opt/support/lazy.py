"""A package's names, each imported on first use, so that a program loads only what it needs."""

import importlib
import sys
from collections.abc import Mapping
from typing import Any


def lazy_names(package: str, names: Mapping[str, str]) -> tuple[Any, Any, list[str]]:
    """A package's `__getattr__`, `__dir__` and `__all__`. `names` gives the names that each of its modules lends."""
    homes = {name: f"{package}.{module}" for module, lent in names.items() for name in lent.split()}
    namespace = vars(sys.modules[package])

    def load(name: str) -> Any:
        if name in homes:
            namespace[name] = getattr(importlib.import_module(homes[name]), name)
            return namespace[name]
        if name.isidentifier() and not name.startswith("_"):
            try:
                return importlib.import_module(f"{package}.{name}")
            except ModuleNotFoundError as error:
                if error.name != f"{package}.{name}":
                    raise
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return load, lambda: sorted({*namespace, *homes}), sorted(homes)
