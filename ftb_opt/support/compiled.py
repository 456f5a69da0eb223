"""Hot loops that run as plain Python until compiling them pays.

A `@kernel` is interpreted, on lists, until the process has spent about as long in kernels as loading Numba
takes. From then on it runs compiled, from Numba's disk cache. A cold cache is filled by a background
process while this one keeps interpreting, so no deadline ever waits for the compiler. That process ends with
this one, and the next goes on from the kernels that it finished. Both forms give the same answers:
kernels keep their integers under 63 bits and never write to their arguments.
"""

import atexit
import functools
import importlib
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast, get_type_hints

import numpy as np

from ftb_opt.support.arrays import Array, Floats, Ints
from ftb_opt.support.deadline import seconds_left
from ftb_opt.support.isolation import start_supervised, stop_supervised

P = ParamSpec("P")
R = TypeVar("R")

LOAD_SECONDS = 0.5
LARGE_INPUT = 200_000
KERNEL_MODULES = (
    "ftb_opt.matroids.fields.residues",
    "ftb_opt.matroids.graph_kernels",
    "ftb_opt.structures.networks.odd_sums",
    "ftb_opt.structures.networks.tight_sets",
    "ftb_opt.structures.networks.zero_half",
    "ftb_opt.structures.networks.exchange",
    "ftb_opt.structures.networks.flows",
    "ftb_opt.structures.default.surplus",
)
_DTYPES = {Ints: np.int64, Floats: np.float64}


def ints(size: int, fill: int = 0) -> Ints:
    """Scratch space for a kernel: a list when interpreted, which is faster there, else an array."""
    return cast(Ints, [fill] * size)


def floats(size: int, fill: float = 0.0) -> Floats:
    """As `ints`, for floats."""
    return cast(Floats, [fill] * size)


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call. It may not allocate, which spares it all reference counting."""
    _compiler.helpers.append(function)
    return function


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a hot loop. Its parameters are positional and annotated `Ints`, `Floats`, `int` or `float`."""
    kinds = [kind for name, kind in get_type_hints(function).items() if name != "return"]
    dtypes = [_DTYPES.get(kind) for kind in kinds]
    _compiler.kernels[function] = kinds

    @functools.wraps(function)
    def call(*args: Any) -> R:
        values = [
            _array(value, dtype) if dtype else kind(value)
            for value, kind, dtype in zip(args, kinds, dtypes, strict=True)
        ]
        if fast := _compiler.compiled(function, values):
            return fast(*values)
        started = time.perf_counter()
        interpreted: Callable[..., R] = function
        answer = interpreted(*(v.tolist() if isinstance(v, np.ndarray) else v for v in values))
        _compiler.interpreted_seconds += time.perf_counter() - started
        return answer

    return cast(Callable[P, R], call)


def _array(value: Any, dtype: type) -> Array:
    """Contiguous and writable, or Numba would take it for another type. `np.require` is several times slower."""
    array: Array = np.ascontiguousarray(value, dtype)
    return array if array.flags.writeable else array.copy()


def compile_kernels() -> None:
    """Load every kernel now, compiling those that are not cached yet."""
    for module in KERNEL_MODULES:
        importlib.import_module(module)
    _compiler.use_builder = False
    for function in _compiler.kernels:
        _compiler.load(function)


class _NotCached(Exception):
    pass


class _Compiler:
    def __init__(self) -> None:
        self.kernels: dict[Callable[..., Any], list[Any]] = {}
        self.helpers: list[Callable[..., Any]] = []
        self.loaded: dict[Callable[..., Any], Callable[..., Any]] = {}
        self.interpreted_seconds = 0.0
        self.enabled = os.environ.get("FTB_OPT_COMPILE") != "0"
        self.use_builder = True
        self._builder: subprocess.Popen[bytes] | None = None
        self._next_look = 0.0
        self._lock = threading.Lock()

    def compiled(self, function: Callable[..., Any], values: list[Any]) -> Callable[..., Any] | None:
        """The compiled form, if it is worth loading and can be had without waiting."""
        if function not in self.loaded and self.enabled and time.monotonic() >= self._next_look:
            size = sum(value.size for value in values if isinstance(value, np.ndarray))
            overdue = self.interpreted_seconds > LOAD_SECONDS and seconds_left() > 2 * LOAD_SECONDS
            if self.loaded or overdue or size > LARGE_INPUT:
                self._load_or_build(function)
        return self.loaded.get(function)

    def _load_or_build(self, function: Callable[..., Any]) -> None:
        if self._builder and self._builder.poll() is not None:
            self.use_builder = False  # Whatever it left uncached has to be compiled here.
        try:
            self.load(function)
        except _NotCached:
            self._next_look = time.monotonic() + 1
            if not self._builder:
                self._builder = start_supervised(
                    [sys.executable, "-m", "ftb_opt.precompile"],
                    cwd=os.path.dirname(os.path.dirname(os.path.dirname(__file__))),
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                )
                atexit.register(stop_supervised, self._builder)

    def load(self, function: Callable[..., Any]) -> None:
        with self._lock:
            numba = _numba()
            while self.helpers:
                numba.extending.register_jitable(_nrt=False, forceinline=True)(self.helpers.pop())
            try:
                dispatcher = numba.njit(cache=True, nogil=True)(function)
            except RuntimeError:  # No folder is writable, so a builder could hand nothing over.
                dispatcher, self.use_builder = numba.njit(nogil=True)(function), False
            types = {Ints: numba.int64[::1], Floats: numba.float64[::1], int: numba.int64, float: numba.float64}
            refuse = self.use_builder

            class RefuseCompiling(numba.core.event.Listener):  # type: ignore[name-defined]
                def on_start(self, event: Any) -> None:
                    if refuse and event.data["dispatcher"] is dispatcher:
                        raise _NotCached

                def on_end(self, event: Any) -> None:
                    pass

            with numba.core.event.install_listener("numba:compile", RefuseCompiling()):
                dispatcher.compile(tuple(types[kind] for kind in self.kernels[function]))
            self.loaded[function] = dispatcher


@functools.cache
def _numba() -> Any:
    import numba
    import numba.core.event
    import numba.extending

    overload = functools.partial(numba.extending.overload, strict=False)
    overload(ints)(lambda size, fill=0: lambda size, fill=0: np.full(size, fill, np.int64))
    overload(floats)(lambda size, fill=0.0: lambda size, fill=0.0: np.full(size, fill, np.float64))
    return numba


_compiler = _Compiler()
