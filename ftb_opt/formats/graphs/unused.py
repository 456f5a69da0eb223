"""The attributes of a graph that play no part in the question. A table lists its columns likewise."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

from ftb_opt.formats.options import UNUSED
from ftb_opt.formats.stating.node_roles import has_role
from ftb_opt.formats.text.source import Source
from ftb_opt.formats.text.words import AXES, DEVICE_NAMES, MARK_NAMES, SET_NAMES, plain_name
from ftb_opt.problem.instance import Instance
from ftb_opt.support.text import quoted

_OF_LINKS = frozenset(chain(("id", "key"), DEVICE_NAMES, *MARK_NAMES.values(), *SET_NAMES.values()))
_OF_NODES = frozenset(chain(("id", "name", "label", "pos", "graphics"), *AXES))
_MOST_NAMED = 30


def note_unused(source: Source, instance: Instance, of_links: Iterable[Any], of_nodes: Iterable[Any]) -> None:
    """Name those of these attributes that have no meaning by their names."""
    unused = {
        "links": [name for name in of_links if plain_name(name) not in _OF_LINKS and name != instance.weight_name],
        "nodes": [name for name in of_nodes if plain_name(name) not in _OF_NODES and not has_role(source, name)],
    }
    if lists := [f"{quoted(names, _MOST_NAMED)} of the {owners}" for owners, names in unused.items() if names]:
        source.notes.append(f"attributes that are {UNUSED} {'; '.join(lists)}")
