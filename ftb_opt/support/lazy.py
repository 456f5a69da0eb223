"""Names that are imported, and lists that are made, on first use, so that a program pays only for what it needs."""

import importlib
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeVar

_Item = TypeVar("_Item")


class Deferred(Sequence[_Item]):
    """A list of a known length, which is made once an item is read. It is pickled as that list."""

    def __init__(self, count: int, make: Callable[[], list[_Item]]) -> None:
        self._count, self._make = count, make

    @cached_property
    def _items(self) -> list[_Item]:
        return self._make()

    def __len__(self) -> int:
        return self._count

    def __getitem__(self, at: Any) -> Any:
        return self._items[at]

    def __iter__(self) -> Iterator[_Item]:
        return iter(self._items)

    def __eq__(self, other: object) -> bool:
        return self._items == other

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (self._items,)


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
