"""The exceptions and warnings that reach users."""

import sys
import warnings

from ftb_opt.support.text import as_written


class _QuotingNames(Exception):
    """Its message may quote users' names with `repr`, and still shows them as they are written."""

    def __str__(self) -> str:
        return as_written(super().__str__())


class InputError(_QuotingNames, ValueError):
    """The input is malformed or out of range; the message names the cause and the place."""


class UnknownElement(InputError):
    """A label names no element. The command line can then add a hint of its own."""


class NotAMatroidError(InputError):
    """An oracle, or floats under a tolerance, gave answers that no matroid gives."""


class SolverError(_QuotingNames, RuntimeError):
    """A back end failed, or a method's answer did not pass verification."""


class ModelWarning(_QuotingNames, UserWarning):
    """The input is valid, but the answer may not mean what its author expects."""


def warn(message: str) -> None:
    """A `ModelWarning` that points at the user's own line, however deep in the package it arises."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "ftb_opt":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)
