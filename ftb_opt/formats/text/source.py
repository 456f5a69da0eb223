"""A file's bytes, and the one place where they become text."""

import codecs
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from ftb_opt.formats.options import Options
from ftb_opt.formats.text.binary import refuse_binary
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.support.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            chunks = [file.read(within_limit(os.fstat(file.fileno()).st_size, "bytes"))]
            size = len(chunks[0])
            while chunk := file.read(2**20):  # A pipe or a device states no size.
                chunks.append(chunk)
                size = within_limit(size + len(chunk), "bytes")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    return b"".join(chunks)


@dataclass
class Source:
    """A reader's input. It adds to `notes` whatever a user should know about how the file was taken.

    `attachments` holds the other files that options name, where they travel with this one. A reader leaves in
    `unpriced` the elements without a weight, and in `metric` the one that its coordinates call for, if it knows.
    Likewise `unit` is that which the weights' cells show.
    """

    data: bytes
    path: Path
    options: Options = field(default_factory=Options)
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    attachments: Mapping[str, bytes] = field(default_factory=dict)
    unpriced: set[Any] = field(default_factory=set)
    metric: str | None = None
    unit: str = ""

    def attached(self, path: str, options: Options | None = None) -> "Source":
        with naming(path):
            data = self.attachments[path] if path in self.attachments else read_bytes(path)
        return Source(data, Path(path), options or Options())

    def use(self, option: str) -> Any:
        """An option's value, for the reader that acts on it. One that is given and never used gets reported."""
        self.used.add(option)
        return getattr(self.options, option)

    @cached_property
    def text(self) -> str:
        refuse_binary(self.data)
        encoding = self.use("encoding") or self._encoding()
        try:
            text = self.data.decode(encoding)
        except LookupError:
            raise InputError(f"unknown --encoding {encoding!r}") from None
        except UnicodeError as error:
            raise InputError(f"is not {encoding} text ({error}); name its --encoding") from None
        if "\0" in text:
            raise InputError("is not a text file")
        text = text.removeprefix("\ufeff").removesuffix("\x1a")
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def _encoding(self) -> str:
        for mark, encoding in _MARKS:
            if self.data.startswith(mark):
                return encoding
        head = self.data[:200]
        if 4 * head.count(0) > len(head):
            return "utf-16-le" if head[1::2].count(0) > head[0::2].count(0) else "utf-16-be"
        if declared := re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", head):
            return declared[1].decode()
        if self.data.isascii():
            return "utf-8"
        try:
            self.data.decode()
        except UnicodeDecodeError as error:
            text = self.data.decode(errors="replace")
            if len(re.findall(r"[^\0-\x7f\ufffd]", text)) > text.count("\ufffd"):  # No code page would read it right.
                line = self.data.count(b"\n", 0, error.start) + 1
                raise InputError(
                    f"line {line}: a stray byte in what looks like UTF-8; mend it, or name the --encoding"
                ) from None
            self.notes.append(
                "the file is not UTF-8 and was read as Windows-1252; if labels look wrong, name its --encoding"
            )
            return "cp1252"
        return "utf-8"

    def lines(self, comment: str | None = None) -> Iterator[tuple[int, list[str]]]:
        """The words of each line that has any, with its number. A `comment` mark ends a line."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if words := (line.partition(comment)[0] if comment else line).split():
                yield number, words
