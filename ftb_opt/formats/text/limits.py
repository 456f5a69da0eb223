"""Limits on input, checked before anything of that size is allocated."""

from ftb_opt.matroids.fields.entries import MAX_DENSE_ENTRIES
from ftb_opt.support.errors import InputError

LIMITS = {
    "bytes": 256 * 2**20,
    "nodes": 2_000_000,
    "elements": 20_000_000,
    "entries": MAX_DENSE_ENTRIES,
    "digits": 1000,
    "levels of nesting": 50,
}


def within_limit(count: int, what: str) -> int:
    if count > LIMITS[what]:
        raise InputError(f"{count:,} {what} is over the limit of {LIMITS[what]:,}")
    return count
