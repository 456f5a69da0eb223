"""A file's bytes, and the one place where they become text."""

import codecs
import os
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ftb_opt.formats.options import Options
from ftb_opt.formats.text.binary import refuse_binary
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.support.errors import InputError

if TYPE_CHECKING:
    from ftb_opt.formats.frames import Frame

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
            return b"".join(_chunks(file, within_limit(os.fstat(file.fileno()).st_size, "bytes")))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _chunks(file: Any, expected: int) -> Iterator[Any]:
    size = 0
    while chunk := file.read(max(expected - size, 2**20)):  # A pipe or a device states no size.
        size = within_limit(size + len(chunk), "bytes")
        yield chunk


def source_of(given: Any, options: Options, name: str | None = None) -> "Source":
    """From a path, an open file or a DataFrame. Messages call the last two by `name`, unless they have their own."""
    if isinstance(given, str | os.PathLike):
        with naming(given):
            return Source(read_bytes(given), Path(given), options)
    from ftb_opt.formats.frames import Frame, is_frame

    if is_frame(given):
        with naming(name := name or "DataFrame"):
            frame = Frame(given)
        return Source(frame.text.encode(errors="replace"), Path(name), options, frame=frame)
    if not callable(getattr(given, "read", None)):
        raise InputError(f"expected the path of a file, an open file or a DataFrame, not {type(given).__name__}")
    own_name = getattr(given, "name", None)
    with naming(name := own_name if isinstance(own_name, str) and own_name else name or "open file"):
        try:
            chunks = list(_chunks(given, 0))
        except InputError:
            raise
        except (OSError, ValueError, EOFError) as error:
            raise InputError(f"cannot be read: {error}") from None
        if not chunks:
            raise InputError("is empty, or has been read to its end; seek(0) goes back to its start")
    if isinstance(chunks[0], str):  # The mark goes before any encoding that the text names in itself.
        data = codecs.BOM_UTF8 + "".join(chunks).removeprefix("\ufeff").encode(errors="replace")
        return Source(data, Path(name), replace(options, encoding=None), is_open_file=True)
    return Source(b"".join(chunks), Path(name), options, is_open_file=True)


@dataclass
class Source:
    """A reader's input. It adds to `notes` whatever a user should know about how the file was taken.

    `attachments` holds the other files that options name, where they travel with this one. A reader leaves in
    `unpriced` the elements without a weight, and in `metric` the one that its coordinates call for, if it knows.
    Likewise `unit` is that which the weights' cells show. If the `data` stand for a DataFrame, that is the `frame`.
    If a table of nodes comes with the file, `places_of` gives its coordinates for the nodes of a graph. `sheets` has a
    workbook's rows once all have been read.
    """

    data: bytes
    path: Path
    options: Options = field(default_factory=Options)
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    attachments: Mapping[str, "bytes | Source"] = field(default_factory=dict)
    unpriced: set[Any] = field(default_factory=set)
    metric: str | None = None
    unit: str = ""
    map_unit: str | None = None  # That of coordinates in a plane, such as "ft", where no crs says it.
    frame: "Frame | None" = None
    is_open_file: bool = False
    places_of: Callable[[Any], Mapping[Any, tuple[float, float]]] | None = None
    sheets: Mapping[str, Any] | None = None
    ignored_elsewhere: Collection[Any] = ()  # Names after --ignore that the table of nodes has, and so this need not.

    def attached(self, path: str, options: Options | None = None) -> "Source":
        with naming(path):
            data = self.attachments[path] if path in self.attachments else read_bytes(path)
        if isinstance(data, Source):
            return data.anew(options or Options())
        return Source(data, Path(path), options or Options())

    def anew(self, options: Options) -> "Source":
        """The same input, for another reading."""
        return Source(self.data, self.path, options, frame=self.frame, is_open_file=self.is_open_file)

    @contextmanager
    def reading(self) -> Iterator[None]:
        """Name the input in each complaint, and in a DataFrame the row."""
        with naming(self.path):
            try:
                yield
            except InputError as error:
                raise type(error)(self.frame.in_rows(str(error)) if self.frame else str(error)) from None
            if self.frame:
                self.notes[:] = map(self.frame.in_rows, self.notes)

    def use(self, option: str) -> Any:
        """An option's value, for the reader that acts on it. One that is given and never used gets reported."""
        self.used.add(option)
        return getattr(self.options, option)

    @cached_property
    def text(self) -> str:
        if self.frame:
            return self.frame.text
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
