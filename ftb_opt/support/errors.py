"""The exceptions and warnings that reach users."""


class InputError(ValueError):
    """The input is malformed or out of range; the message names the cause and the place."""


class NotAMatroidError(InputError):
    """An oracle, or floats under a tolerance, gave answers that no matroid gives."""


class SolverError(RuntimeError):
    """A back end failed, or a method's answer did not pass verification."""


class ModelWarning(UserWarning):
    """The input is valid, but the answer may not mean what its author expects."""
