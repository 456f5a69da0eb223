"""Text in .xlsx files, where _x000D_ stands for the character of that number (ECMA-376, ST_Xstring)."""

import re

_ESCAPE = "_x([0-9A-Fa-f]{4})_"
# XML cannot hold most of these, and would turn a carriage return into a line feed.
_NEEDS_ESCAPE = r"[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})"


def escaped(text: str) -> str:
    return re.sub(_NEEDS_ESCAPE, lambda found: f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    units = re.sub(_ESCAPE, lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")  # An emoji is two escapes.
