"""Binary formats that are not read, known by their first bytes, so that the error can say what a file is."""

import re

from ftb_opt.support.errors import InputError

_AS_CSV, _AS_GEOJSON, _UNPACK = "save its table as CSV", "export its layer as GeoJSON", "unpack it first"
_KINDS = (
    (rb"PAR1[\0-\x1f]", "a Parquet file", _AS_CSV),
    (rb"ARROW1\0|FEA1\0", "an Arrow or Feather file", _AS_CSV),
    (rb"SQLite format 3\0", "an SQLite database or a GeoPackage", f"{_AS_CSV}, or {_AS_GEOJSON}"),
    (rb"\0\0\x27\x0a", "a shapefile", _AS_GEOJSON),
    (rb"fgb\x03", "a FlatGeobuf file", _AS_GEOJSON),
    (rb"MATLAB [0-9.]+ MAT-file", "a MATLAB .mat file", "save a case as .m with savecase, and a matrix as CSV"),
    (rb"\x89HDF\r\n", "an HDF5 file", _AS_CSV),
    (rb"\x80[\x02-\x05]", "a Python pickle", "it is never loaded, so save it as CSV or GraphML"),
    (rb"%PDF-[0-9]", "a PDF document", _AS_CSV),
    (rb"\x1f\x8b", "compressed with gzip", _UNPACK),
    (rb"BZh[1-9]1AY&SY", "compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ\0", "compressed with xz", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with Zstandard", _UNPACK),
    (rb"7z\xbc\xaf\x27\x1c", "a 7z archive", _UNPACK),
)


def refuse_binary(data: bytes) -> None:
    if not re.search(rb"[^\t\r\n -~]", data[:200]):  # Plain text is spared the time to compile the patterns.
        return
    for start, kind, remedy in _KINDS:
        if re.match(start, data):
            raise InputError(f"is {kind}, which cannot be read; {remedy}")
