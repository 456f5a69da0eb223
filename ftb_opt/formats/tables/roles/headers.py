"""What a column's header says, going by its words in any spelling: from_node_id, StartNode, Node A, fromnode."""

import functools
import re
from collections.abc import Collection


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


SURE_IDS = vocabulary("id ids identifier uid uuid guid fid oid idx")
IDS = SURE_IDS | vocabulary("no nr num number index code key serial row ref #")
NAMES = vocabulary("name label rownames")
NODES = vocabulary(
    "node vertex bus site city town station substation junction router switch point place location terminal "
    "endpoint end stop airport pop hub manhole facility zone depot device host"
)
LINKS = vocabulary("link edge arc line branch pipe road street segment cable circuit route connection span")
WORKERS = vocabulary("worker person employee staff emp operator technician nurse volunteer teacher candidate")
POSTS = vocabulary("post position skill role task job qualification competency duty machine workstation operation")
ITEMS = vocabulary("element item sensor meter measurement vector block shard sample object")
PLACES = (NODES - {"point", "end", "stop"}) | vocabulary(
    "rack room shelf server host disk drive slot feeder region group device department dept team type category"
)
"""Where an element is or what it belongs to. Numbers under such a word are seldom amounts."""
REMARKS = vocabulary("note remark comment description desc")
PERSONAL = vocabulary(
    "email mail phone mobile address age gender sex date hour grade seniority title status contract manager "
    "supervisor surname total count"
)
_COSTS = vocabulary("cost price wage salary pay fee capex expense")
_LENGTHS = vocabulary("length len distance dist weight")
_PERIODS = vocabulary("hour hourly hr h day daily week weekly month monthly year yearly annual shift pay labour labor")
_NEEDS = vocabulary(
    "required requirement reqd req needed need headcount head count demand min minimum target cover coverage"
)
SKILL_LEVELS = vocabulary("level levels proficiency grade rating score band competence")
_ABOUT_SHIFTS = vocabulary("type pattern kind start end time day date")
_SUMS = vocabulary("total totals sum summe gesamt")
_AXES = {"longitude": "lon", "lng": "lon", "long": "lon", "latitude": "lat", "easting": "x", "northing": "y"}
_AXES |= {axis: axis for axis in ("lon", "lat", "x", "y", "z")}
_AROUND_AXES = vocabulary("coord coordinate pos position deg degree degrees dd gps utm m km wgs 84")
_KINDS_OF = IDS | NAMES | vocabulary("center centre type class category currency band level rank factor")
_FILLER = IDS | NAMES | vocabulary("the of full first last member")
_GLUED = SURE_IDS | NAMES | NODES | LINKS | WORKERS | POSTS | ITEMS | _COSTS | _LENGTHS | vocabulary(
    "from to source target src dst dest start begin origin destination tail head init term no nr number code "
    "osm total hourly rate count safe is scenario lat lon coord"
)  # fmt: skip
_KNOWN = _GLUED | PLACES | REMARKS | PERSONAL


@functools.lru_cache(4096)
def words(header: str) -> tuple[str, ...]:
    """In lower case and the singular, without a unit in brackets."""
    bare = re.sub(r"(?<=\S)\s*[(\[][^()\[\]]*[)\]]\s*$", "", header[:200])
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", bare)
    found = [word for part in re.findall(r"[^\W\d_]+|[0-9]+|#", spaced.casefold()) for word in _parts(part)]
    return tuple(found[1:] if found[:1] == ["#"] and header[1:].strip() else found)


def _parts(word: str) -> tuple[str, ...]:
    if word in _KNOWN or word in IDS:
        return (word,)
    if word.endswith("s") and word[:-1] in _KNOWN:
        return (word[:-1],)
    if word[0] in "ft" and word[1:] in ("bus", "node"):
        return word[0], word[1:]
    if word[-1] in "abzij" and word[:-1] in NODES:
        return word[:-1], word[-1]
    for cut in range(min(len(word) - 2, 12), 1, -1):
        if word[:cut] in _GLUED and (rest := _parts(word[cut:]))[0] in _GLUED:
            return word[:cut], *rest
    return (word,)


def is_about(header: str, nouns: Collection[str]) -> bool:
    """Whether it is one of the nouns, or the id or name of one."""
    rest = [word for word in words(header) if word not in _FILLER]
    return bool(rest) and all(word in nouns for word in rest)


def ends_in(header: str, nouns: Collection[str]) -> bool:
    """Whether its main word, the last before any id or name, is one of the nouns."""
    rest = [word for word in words(header) if word not in _FILLER]
    return bool(rest) and rest[-1] in nouns


def is_id(header: str, nouns: Collection[str] = ()) -> bool:
    """An index or a number can be a measure, as Reynolds' is, so those count only alone or after one of the nouns."""
    found = words(header)
    if found and SURE_IDS & {found[0], found[-1]}:
        return True
    return bool(found) and found[-1] in IDS and all(word in nouns or word in IDS for word in found)


def is_name(header: str) -> bool:
    return bool(found := words(header)) and bool(NAMES & {found[0], found[-1]})


def is_cost(header: str, of_staff: bool = False) -> bool:
    found = set(words(header))
    is_rate = "rate" in found and (found - {"rate"} <= _PERIODS if of_staff else bool(found & {"hourly", "pay"}))
    is_per_amount = is_per_length(header) or ("per" in found and not found & _PERIODS)
    return (is_rate or bool(found & _COSTS)) and not found & _KINDS_OF and not is_per_amount


def is_per_length(header: str) -> bool:
    return bool(re.search(r"(?i)(/|per)[\s_]*(k?m|mi|miles?|ft|foot|(kilo)?met(er|re)s?)(?![a-z])", header))


def is_length(header: str) -> bool:
    return bool((found := set(words(header))) & _LENGTHS) and not found & {*_KINDS_OF, "per", "max", "limit"}


def is_safe(header: str) -> bool:
    return set(words(header)) - {"is", "flag", *LINKS, *ITEMS} == {"safe"}


def is_scenario(header: str) -> bool:
    return set(words(header)) - {"failure", "outage", *_FILLER} == {"scenario"}


def is_headcount(text: str) -> bool:
    found = set(words(text)) - {*IDS, *WORKERS, *_PERIODS, "of", "people", "per", "total", "staffing", "level"}
    return bool(found) and found <= _NEEDS and found != {"count"} and not is_least_level(text)


def is_least_level(text: str) -> bool:
    """A minimum level is one of skill, but a minimum staffing level is a headcount."""
    found = set(words(text)) - {"skill", "of"}
    return bool(found & SKILL_LEVELS and found - SKILL_LEVELS) and found <= SKILL_LEVELS | (
        _NEEDS - {"headcount", "cover", "coverage"}
    )


def is_shift(header: str) -> bool:
    rest = [word for word in words(header) if word not in _FILLER | _ABOUT_SHIFTS]
    return bool(rest) and rest[-1] in ("shift", "shifts", "schicht") and not (is_cost(header, True) or "per" in rest)


def is_total(text: str) -> bool:
    return bool(found := set(words(text)) - {"grand", *_COSTS, *_LENGTHS}) and found <= _SUMS


def axis_of(header: str) -> str | None:
    """Which coordinate of a place it is, if any: lon, lat, x, y or z."""
    rest = set(words(header)) - NODES - _AROUND_AXES
    return _AXES.get(rest.pop()) if len(rest) == 1 else None


def has_role(header: str) -> bool:
    is_attribute = any(test(header) for test in (is_id, is_name, is_cost, is_length, is_safe, is_scenario))
    return is_attribute or is_about(header, WORKERS | POSTS | ITEMS) or axis_of(header) in ("lon", "lat")
