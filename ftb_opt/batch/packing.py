"""Python objects on their way to a run's own process, each with a digest by which a log knows it again."""

import hashlib
import inspect
import json
import pickle
from typing import Any, NamedTuple

from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


class Packed(NamedTuple):
    """The digest changes whenever the object does. If it changes without cause, a run is only done again."""

    data: bytes
    digest: str

    @classmethod
    def of(cls, value: Any, subject: str) -> "Packed":
        import cloudpickle  # Unlike pickle, it takes lambdas, and functions of a script or a notebook.

        try:
            data = cloudpickle.dumps(value)
        except Exception as error:
            raise InputError(f"{subject} cannot be sent to the process of a run: {error}") from None
        return cls(data, digest(_stored_form(value) or data + _source_text(value)))

    def unpack(self) -> Any:
        return pickle.loads(self.data)


def _stored_form(value: Any) -> bytes | None:
    """An instance's pickle changes with what it has cached, and its JSON does not."""
    from ftb_opt.formats.stored.instance_json import instance_to_json

    try:
        return json.dumps(instance_to_json(value), default=str).encode() if isinstance(value, Instance) else None
    except InputError:
        return None


def _source_text(value: Any) -> bytes:
    """A function of a module travels by its name alone."""
    try:
        return inspect.getsource(value).encode(errors="replace") if inspect.isfunction(value) else b""
    except (OSError, TypeError):
        return b""
