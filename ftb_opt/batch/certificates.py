"""A run's certificate travels back in its row, so a worker needs no shared disk."""

import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ftb_opt.api.pipeline.single_solve import SingleSolve
from ftb_opt.api.solving import prepare_certificate
from ftb_opt.formats.stored.certificates import form_of
from ftb_opt.problem.result import Result, Uncertified
from ftb_opt.support.errors import warn


class CarriedCertificate(ExitStack):
    """It has the form that the `name` asks for. Without a name there is none."""

    def __init__(self, name: str | None) -> None:
        super().__init__()
        self._path = None
        if name:
            self._path = Path(self.enter_context(tempfile.TemporaryDirectory()), f"run{form_of(name)}")

    def prepare(self, instance: Any, time_limit: float | None, single: SingleSolve) -> None:
        self._certificate = prepare_certificate(self._path, instance, single, time_limit)

    def content(self, result: Result) -> bytes | None:
        if not (self._certificate and self._path):
            return None
        try:
            self._certificate.write(result)
        except Uncertified as error:
            warn(str(error))
        return self._path.read_bytes() if self._path.exists() else None
