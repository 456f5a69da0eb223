"""Which form of the hot loops is imported: a build of exactly these sources if there is one, and else the sources.

Python alone would take any build that lies beside a source, also one from before the last edit or `git pull`. And in
a clone it would miss the installed build, which the clone's own folder hides.
"""

import os
import sys
import warnings
import zlib
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location

CURE = (
    "To compile them, install a C compiler and Python's headers, and in the clone run: "
    "pip install --force-reinstall --no-deps --no-cache-dir . (with -e, if you edit the code)"
)
_LARGE_WORK = 1_000_000  # Steps, which take about half a second interpreted.
_ROOT = os.path.abspath(os.path.join(__file__, *[os.pardir] * 4))
_RECORD = os.path.join("ftb_opt", "support", f"built{EXTENSION_SUFFIXES[0]}.txt")
"""setup.py writes this file: a line for each compiled source, with its path and checksum, and for each other module."""

_is_switched_off = os.environ.get("FTB_OPT_COMPILE") == "0"
_interpreted_steps = 0


class _BuildFinder:
    def __init__(self, paths: dict[str, str]) -> None:
        self._paths = paths

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return spec_from_file_location(name, self._paths[name]) if name in self._paths else None


def _record_in(root: str) -> dict[str, str]:
    try:
        with open(os.path.join(root, _RECORD), encoding="utf-8", errors="replace") as record:
            return {path: checksum for line in record for path, _, checksum in [line.strip().partition(" ")]}
    except OSError:
        return {}


def _modules(record: dict[str, str], root: str, suffix: str) -> dict[str, str]:
    stems = [path.removesuffix(".py") for path in record if path.endswith(".py")]
    return {stem.replace("/", "."): os.path.join(root, *f"{stem}{suffix}".split("/")) for stem in stems}


def _is_current(path: str, checksum: str) -> bool:
    try:
        with open(os.path.join(_ROOT, path), "rb") as source:
            return str(zlib.crc32(source.read())) == checksum
    except OSError:
        return False


def _current_build() -> dict[str, str]:
    """The files of the first whole build of our sources on the path, by module name."""
    for root in [_ROOT, *filter(lambda entry: isinstance(entry, str), sys.path)]:
        record = _record_in(root)
        built = _modules(record, root, EXTENSION_SUFFIXES[0])
        is_whole = built and all(map(os.path.isfile, built.values()))
        if is_whole and all(_is_current(path, checksum) for path, checksum in record.items() if checksum):
            return built
    return {}


def choose_build() -> None:
    """Call this before any hot loop is imported."""
    built = {} if _is_switched_off else _current_build()
    sys.meta_path.insert(0, _BuildFinder(built or _modules(_record_in(_ROOT), _ROOT, ".py")))


def count_interpreted_steps(steps: int) -> None:
    """Say once, when it starts to matter, that the hot loops are slow by accident."""
    global _interpreted_steps
    before, _interpreted_steps = _interpreted_steps, _interpreted_steps + steps
    if before < _LARGE_WORK <= _interpreted_steps and not _is_switched_off:
        message = f"ftb_opt's hot loops are not compiled, so large solves take several times longer. {CURE}"
        warnings.warn(message, RuntimeWarning, stacklevel=1)
