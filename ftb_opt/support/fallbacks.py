"""The record of fast paths that failed, and whose work a slower path took over.

It is held in a context variable, as the deadline is, so that code deep in a call can reach it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ftb_opt.support import logging

_records: ContextVar[tuple[list[str], ...]] = ContextVar("fallbacks", default=())
_log = logging.getLogger(__name__)


def note_fallback(sentence: str) -> None:
    """Say what failed and what took over. Each record keeps a sentence once."""
    _log.info("%s", sentence)
    for record in _records.get():
        if sentence not in record:
            record.append(sentence)


@contextmanager
def recording_fallbacks() -> Iterator[list[str]]:
    """A list that gains the fallbacks of this block. Those of the blocks around it gain them too."""
    record: list[str] = []
    token = _records.set((*_records.get(), record))
    try:
        yield record
    finally:
        _records.reset(token)
