"""The part of `logging` that the library uses, without its import: where nobody has loaded it, nobody listens."""

import sys

DEBUG, INFO = 10, 20


class Logger:
    def __init__(self, name: str) -> None:
        self.name = name

    def isEnabledFor(self, level: int) -> bool:
        get_logger = getattr(sys.modules.get("logging"), "getLogger", None)
        return get_logger is not None and get_logger(self.name).isEnabledFor(level)

    def debug(self, message: str, *values: object) -> None:
        self._log(DEBUG, message, values)

    def info(self, message: str, *values: object) -> None:
        self._log(INFO, message, values)

    def _log(self, level: int, message: str, values: tuple[object, ...]) -> None:
        if self.isEnabledFor(level):
            sys.modules["logging"].getLogger(self.name).log(level, message, *values, stacklevel=3)


getLogger = Logger
