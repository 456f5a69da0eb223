"""Every matroid class as JSON."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import Any

from ftb_opt.formats.stored.grid_json import units_from_json, units_to_json, unknowns_from_json, unknowns_to_json
from ftb_opt.formats.text.json_values import expect, label_to_json, labels_from_json, number_from_json, number_to_json
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.matroids import Devices, Gammoid, GraphicMatroid, LinearMatroid, OracleMatroid, PartitionMatroid
from ftb_opt.matroids.base import Dual, Matroid, Minor, Truncation
from ftb_opt.matroids.grid import Units
from ftb_opt.matroids.ground import Ground
from ftb_opt.matroids.rota import Rota, ShiftTeam
from ftb_opt.matroids.transversal import TransversalMatroid
from ftb_opt.matroids.uniform import UniformMatroid
from ftb_opt.matroids.unknowns import Unknowns
from ftb_opt.support.arrays import as_ints, groups_of
from ftb_opt.support.errors import InputError

_Spec = dict[str, Any]
_MAX_LISTED_SUBSETS = 100_000


def matroid_from_json(spec: Any) -> Matroid:
    kind = expect(spec, dict, '"matroid"').get("type")
    if not isinstance(kind, str) or kind not in _READERS:
        raise InputError(f"unknown matroid type {kind!r}; choose from {', '.join(_READERS)}")
    keys, reader = _READERS[kind]
    if unknown := set(spec) - {"type", *keys.split()}:
        raise InputError(f"a {kind} matroid has no key {min(unknown)!r}; its keys are {', '.join(keys.split())}")
    return reader(spec)


def _list(spec: _Spec, key: str) -> list[Any]:
    return labels_from_json(spec.get(key), f'"{key}"')


def _tuples(spec: _Spec, key: str, length: int | None = None) -> list[tuple[Any, ...]]:
    entries = _list(spec, key)
    for number, entry in enumerate(entries):
        if not isinstance(entry, tuple) or length not in (None, len(entry)):
            raise InputError(f"{key}[{number}] must be a list" + (f" of {length} labels" if length else ""))
    return entries


def _elements(spec: _Spec, count: int) -> Ground:
    ground = Ground.of(_list(spec, "elements") if "elements" in spec else range(count), '"elements"')
    if len(ground) != count:
        raise InputError(f'"elements" has {len(ground)} labels for {count} elements')
    return ground


def _graphic(spec: _Spec) -> Matroid:
    edges = _tuples(spec, "edges", 2)
    ground = _elements(spec, len(edges))
    nodes = Ground.of(
        _list(spec, "nodes") if "nodes" in spec else list(dict.fromkeys(itertools.chain(*edges))), '"nodes"'
    )
    ends = as_ints([nodes.position(node, '"edges"') for edge in edges for node in edge])
    ground.undirected = all(
        isinstance(label, tuple) and label[:2] == edge for label, edge in zip(ground, edges, strict=True)
    )
    return GraphicMatroid._from_arrays(nodes, ends[0::2], ends[1::2], ground)


def _linear(spec: _Spec) -> Matroid:
    rows = [[number_from_json(e, f"vectors[{at}]") for e in row] for at, row in enumerate(_tuples(spec, "vectors"))]
    settings = {key: spec[key] for key in ("tolerance", "polynomial") if key in spec}
    matroid = LinearMatroid(rows, spec.get("field"), _elements(spec, len(rows)), **settings)
    matroid.axes = tuple(Ground.of(_list(spec, "axes"), '"axes"')) if "axes" in spec else ()
    if len(matroid.axes) not in (0, matroid.vectors.shape[1]):
        raise InputError(f'"axes" has {len(matroid.axes)} names for {matroid.vectors.shape[1]} coordinates')
    return matroid


def _devices(spec: _Spec) -> Matroid:
    members = _tuples(spec, "members")
    return Devices(matroid_from_json(spec.get("of")), dict(zip(_elements(spec, len(members)), members, strict=True)))


def _transversal(spec: _Spec) -> Matroid:
    positions = _tuples(spec, "positions")
    headcounts = dict(_tuples(spec, "headcounts", 2)) if "headcounts" in spec else None
    held = dict(zip(_elements(spec, len(positions)), positions, strict=True))
    if spec["type"] == "transversal":
        return TransversalMatroid(held, headcounts=headcounts)
    team = ShiftTeam(held, headcounts)
    return Rota(team) if expect(spec.get("all_shifts", False), bool, '"all_shifts"') else team


def _gammoid(spec: _Spec) -> Matroid:
    import networkx as nx

    vertices, arcs = _list(spec, "vertices") if "vertices" in spec else [], _tuples(spec, "arcs", 2)
    if None in itertools.chain(vertices, *arcs):
        raise InputError("null cannot name a vertex")
    graph = nx.DiGraph()
    graph.add_nodes_from(vertices)
    graph.add_edges_from(arcs)
    return Gammoid(graph, _list(spec, "sources"), _list(spec, "elements"))


def _uniform(spec: _Spec) -> Matroid:
    return UniformMatroid(spec.get("rank", ""), within_limit(expect(spec.get("size"), int, '"size"'), "elements"))


def _is_in_some(bases: list[frozenset[Any]], labels: frozenset[Any]) -> bool:
    return any(labels <= basis for basis in bases)


def _bases(spec: _Spec) -> Matroid:
    ground, bases = Ground.of(_list(spec, "elements"), '"elements"'), _tuples(spec, "bases")
    if len({len(ground.positions(basis, '"bases"')) for basis in bases}) != 1:
        raise InputError('"bases" must list one basis or more, all of one size')
    return OracleMatroid(ground, partial(_is_in_some, list(map(frozenset, bases))))


def _minor(spec: _Spec) -> Matroid:
    spec = {"contract": [], "delete": []} | spec
    return matroid_from_json(spec.get("of")).contract(_list(spec, "contract")).delete(_list(spec, "delete"))


_READERS: dict[str, tuple[str, Callable[[_Spec], Matroid]]] = {
    "graphic": ("edges elements nodes", _graphic),
    "linear": ("vectors elements field polynomial tolerance axes", _linear),
    "transversal": ("positions elements headcounts", _transversal),
    "rota": ("positions elements headcounts all_shifts", _transversal),
    "gammoid": ("arcs sources elements vertices", _gammoid),
    "partition": ("blocks capacities", lambda spec: PartitionMatroid(_tuples(spec, "blocks"), spec.get("capacities"))),
    "uniform": ("rank size", _uniform),
    "bases": ("bases elements", _bases),
    "truncation": ("of rank", lambda spec: matroid_from_json(spec.get("of")).truncate(spec.get("rank", ""))),
    "dual": ("of", lambda spec: matroid_from_json(spec.get("of")).dual()),
    "minor": ("of contract delete", _minor),
    "devices": ("of members elements", _devices),
    "unknowns": ("equations elements", unknowns_from_json),
    "units": ("buses lines equations units outages", units_from_json),
}


def matroid_to_json(matroid: Matroid) -> _Spec:
    def labels(values: Any) -> Any:
        return label_to_json(tuple(values))

    ground = matroid.ground
    match matroid:
        case GraphicMatroid(nodes=nodes):
            edges = [(nodes[u], nodes[v]) for u, v in zip(matroid.tails.tolist(), matroid.heads.tolist(), strict=True)]
            return {"type": "graphic", "nodes": labels(nodes), "edges": labels(edges), "elements": labels(ground)}
        case LinearMatroid():
            vectors = [[number_to_json(entry) for entry in row] for row in matroid.vectors.tolist()]
            settings = {
                "field": number_to_json(matroid.field),
                "polynomial": matroid.polynomial,
                "tolerance": matroid.tolerance,
                **({"axes": list(matroid.axes)} if matroid.axes else {}),
            }
            return {"type": "linear", "vectors": vectors, "elements": labels(ground), **settings}
        case TransversalMatroid():
            positions = [labels(matroid.posts[slot] for slot in slots) for slots in matroid.choices]
            headcounts = labels(matroid.headcounts.items())
            kind = "rota" if isinstance(matroid, ShiftTeam) else "transversal"
            return {"type": kind, "positions": positions, "elements": labels(ground), "headcounts": headcounts}
        case Gammoid(vertices=vertices):
            arcs = [(vertices[u], vertices[v]) for v, moves in enumerate(matroid.residents) for u in (moves or ())[1:]]
            parts = {"vertices": vertices, "arcs": arcs, "sources": matroid.sources, "elements": ground}
            return {"type": "gammoid", **{key: labels(values) for key, values in parts.items()}}
        case UniformMatroid() if ground == range(len(ground)):
            return {"type": "uniform", "rank": matroid.rank(), "size": len(ground)}
        case PartitionMatroid():
            blocks = groups_of(matroid.block_of)
            capacities = [int(matroid.capacities[matroid.block_of[block[0]]]) for block in blocks]
            return {"type": "partition", "blocks": labels(map(ground.labels, blocks)), "capacities": capacities}
        case Rota(team=team):
            return matroid_to_json(team) | {"elements": labels(ground), "all_shifts": True}
        case Units():
            return units_to_json(matroid)
        case Devices(base=base):
            members = labels(base.ground.labels(matroid.members[at]) for at in range(len(ground)))
            return {"type": "devices", "of": matroid_to_json(base), "members": members, "elements": labels(ground)}
        case Unknowns():
            return unknowns_to_json(matroid)
        case Truncation():
            return {"type": "truncation", "of": matroid_to_json(matroid.base), "rank": matroid.max_rank}
        case Dual():
            return {"type": "dual", "of": matroid_to_json(matroid.base)}
        case Minor(base=base):
            contracted = base.ground.labels(matroid.contracted)
            deleted = [label for label in base.ground if label not in ground and label not in contracted]
            changes = {"contract": labels(contracted), "delete": labels(deleted)}
            return {"type": "minor", "of": matroid_to_json(base), **changes}
    rank = matroid.rank()
    if math.comb(len(ground), rank) > _MAX_LISTED_SUBSETS:
        raise InputError(
            f"an oracle is stored by listing its bases, and this one has over {_MAX_LISTED_SUBSETS:,} candidates"
        )
    bases = filter(matroid.is_independent, itertools.combinations(ground, rank))
    return {"type": "bases", "bases": labels(bases), "elements": labels(ground)}
