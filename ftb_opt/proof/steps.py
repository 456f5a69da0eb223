"""The steps of a proof, as lines of its file. A row is written, from its reason, when a step first needs it."""

import itertools
import json
import shutil
import tempfile
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import IO, Any, NamedTuple

import numpy as np

from ftb_opt.matroids.graphic import GraphicMatroid
from ftb_opt.matroids.rota import Rota
from ftb_opt.problem.oracle.rows import Row
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.problem import Problem
from ftb_opt.problem.reasons import Reason, Rule
from ftb_opt.proof.duals import WholeDuals
from ftb_opt.structures.networks.job import Connected
from ftb_opt.structures.networks.supply.job import Supply
from ftb_opt.structures.networks.supply.merging import merged_graph
from ftb_opt.support.arrays import NOTHING, Array, Ints, as_ints, groups_of, join, mask_of, offsets, runs, without

_MOST_ROWS = 20_000  # That a checker has to keep, beside the lasting ones. Then the less recent half is forgotten.
_MOST_BUFFERED = 2**24  # Bytes of a share's steps that wait in memory.
_RULES = {Rule.FLAT, Rule.SHIFT, Rule.CUT, Rule.FEEDING, Rule.SAFE_PARTITION, Rule.ROUNDED_SUM}


def json_line(value: dict[str, Any]) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode() + b"\n"


def supposed(elements: Ints, count: int, is_least: bool, depth: int) -> Row:
    """The row of a case of a split: at least, or at most, so many of the elements."""
    sign = 1 if is_least else -1
    return Row(elements, np.full(len(elements), sign), sign * count, Reason(Rule.TRIED, data=(depth,)))


class _Share(NamedTuple):
    """A component whose proof is being written. In a graph, nodes of the same one of the `anchors` hang together."""

    scale: int
    anchors: Ints


class Steps:
    """Elements are positions in the `whole` question. Rows are those of `problem`, which may ask for full protection
    where the whole asks for best effort.
    """

    def __init__(self, file: IO[bytes], whole: Problem, problem: Problem) -> None:
        if isinstance(whole.matroid, GraphicMatroid) and (sources := whole.job.source_nodes()) is not None:
            whole = replace(whole, matroid=merged_graph(whole.matroid, sources))  # The checker numbers its nodes so.
        self._file, self._whole, self._problem = file, whole, problem
        self._live = problem.origin
        self._new_names = itertools.count()
        self._names: dict[Hashable, int] = {}  # Of the rows that the checker has, the most recently used last.
        self._lasting: dict[Hashable, int] = {}
        self._scenarios = {outage.scenario: number for number, outage in enumerate(whole.scenarios)}
        self._shares = 0
        self._share: _Share | None = None
        self._namings: dict[int, tuple[Any, Ints]] = {}
        if problem.keeps_full_rank and not whole.keeps_full_rank:
            self._write("full")

    def has_rule(self, row: Row) -> bool:
        """The fewest devices that do a job are counted by their sizes, which the checker does not follow."""
        reason = row.reason
        counts_devices = reason.rule is Rule.FLAT and reason.data[0] > 1 and not self._problem.job.needs_basis
        return reason.rule in _RULES and not counts_devices

    def layers(self, root: Any) -> Ints:
        """Let each link be three elements, and give their positions, role by role. The root goes by its label."""
        self._write("layers", root=list(self._graph.nodes).index(root))
        self._live = join([self._live + role * self._whole.size for role in range(3)])
        return self._live

    def split(self, elements: Ints, most: int) -> None:
        self._write("split", elements=elements.tolist(), coefficients=[1] * len(elements), most=most)

    def share(self, elements: Ints, costs: Array, prove: Callable[[], int], scale: int) -> Row:
        """The row that these elements cost what `prove` gives, by the steps that it writes for them alone.

        Those refute the first case of a split: that they cost less. Their duals are multiplied by the `scale`, which
        is at least the whole proof's bound. The proof goes on in the second case.
        """
        file, self._shares = self._file, self._shares + 1
        self._share = _Share(scale, self._anchors(elements))
        with tempfile.SpooledTemporaryFile(_MOST_BUFFERED) as waiting:  # The split comes first, and needs the bound.
            self._file = waiting
            least = max(prove(), 0)
            self._file, self._share = file, None
            self._write("split", elements=elements.tolist(), coefficients=costs.tolist(), most=least - 1)
            waiting.seek(0)
            shutil.copyfileobj(waiting, file)
        self._forget(set(self._names.values()))
        self._names = {}
        return Row(elements, costs, least, Reason(Rule.TRIED, data=(self._shares,)))

    @property
    def can_keep(self) -> bool:
        """Within a share the checker keeps all elements. Only the rows of a graph do not depend on that."""
        return not self._share or isinstance(self._whole.matroid, GraphicMatroid)

    def leaf(self, duals: WholeDuals) -> None:
        self._write("leaf", **self._stated(duals))

    def fix(self, duals: WholeDuals, zeros: Ints, ones: Ints) -> None:
        self._write("fix", zeros=zeros.tolist(), ones=ones.tolist(), **self._stated(duals))

    def keep(self, elements: Ints, rows: list[Row]) -> None:
        """Go on with these elements and rows alone. With fewer elements, their reasons could give other rows."""
        if self._share:
            return
        lasting = {row.reason: self._name(row.reason) for row in rows}
        self._forget({*self._names.values(), *self._lasting.values()} - set(lasting.values()))
        self._names, self._lasting, self._live = {}, dict(lasting.items()), elements
        self._write("keep", elements=elements.tolist())

    def _write(self, step: str, **fields: Any) -> None:
        self._file.write(json_line({"step": step, **fields}))

    def _forget(self, names: set[int]) -> None:
        if names:
            self._write("forget", rows=sorted(names))

    def _stated(self, duals: WholeDuals) -> dict[str, Any]:
        if len(self._names) > _MOST_ROWS:
            stale = {self._names[key] for key in itertools.islice(self._names, len(self._names) // 2)}
            self._names = {key: name for key, name in self._names.items() if name not in stale}
            self._forget(stale)
        used = np.flatnonzero(duals.multipliers).tolist()
        names = [self._name(duals.rows[at].reason) for at in used]
        multipliers, denominator = duals.multipliers[used].tolist(), duals.denominator
        if self._share:
            names.append(-self._shares)
            multipliers, denominator = [self._share.scale * each for each in (*multipliers, denominator)], 1
        return {"rows": names, "multipliers": multipliers, "denominator": denominator}

    def _name(self, reason: Reason) -> int:
        if reason.rule is Rule.TRIED:
            return -reason.data[0] - (self._shares if self._share else 0)
        if reason in self._lasting:
            return self._lasting[reason]
        name = self._names.pop(reason, None)
        self._names[reason] = name = self._derive(reason) if name is None else name
        return name

    def _derive(self, reason: Reason) -> int:
        if reason.rule is Rule.FLAT:
            return self._flat(as_ints(reason.names)[reason.members], reason.data[0], reason.outage)
        if reason.rule is Rule.SHIFT:
            return self._shift(as_ints(reason.names)[reason.members], reason.data[1], reason.data[0], reason.outage)
        if reason.rule is Rule.ROUNDED_SUM:
            names = [name for part in reason.parts for name in self._summands(part)]
            return self._divided(names, as_ints(reason.names)[reason.members].tolist(), reason.data[0])
        nodes = self._nodes(reason)
        if reason.rule is Rule.FEEDING:
            return self._row("feed", side=nodes.tolist())
        if reason.rule is Rule.TREE:
            sides = [side.tolist() for side in runs(nodes[1:], offsets(reason.data[0]))]
            return self._row("tree", root=int(nodes[0]), sides=sides, multipliers=reason.data[1])
        parts = [nodes] if reason.rule is Rule.CUT else [nodes[places] for places in groups_of(reason.data[0])]
        return self._partition(parts, reason.outage)

    def _summands(self, reason: Reason) -> list[int]:
        """The row of a partition into three parts or more is half the sum of the cuts around them, rounded up."""
        if reason.rule is not Rule.PARTITIONS:
            return [self._name(reason)]
        starts, names = offsets(reason.data[0]), []
        for nodes, labels in zip(runs(self._nodes(reason), starts), runs(reason.data[1], starts), strict=True):
            name = self._partition([nodes], reason.outage)
            if labels[-1] >= 0:
                cuts = [self._partition([nodes[labels == label]], reason.outage) for label in set(labels.tolist())]
                name = self._divided([name, *cuts], [], 2)
            names.append(name)
        return names

    def _divided(self, names: list[int], capped: list[int], divisor: int) -> int:
        return self._row("sum", rows=names, multipliers=[1] * len(names), capped=capped, divisor=divisor)

    def _flat(self, outside: Ints, corank: int, outage: Outage | None, **more: Any) -> int:
        """Under best effort, what is lost first may itself lower the corank, so the row then counts only 1."""
        assert outage
        corank = corank if self._problem.keeps_full_rank or outage.is_bare else 1
        return self._row("flat", outside=outside.tolist(), corank=corank, **more, **self._threat(outage))

    def _shift(self, workers: Ints, shift: int, corank: int, outage: Outage | None) -> int:
        rota = self._whole.matroid
        assert isinstance(rota, Rota) and outage
        workers = without(workers, self._lost_in(outage))
        parts = rota.members.take(workers).members
        return self._flat(workers, corank, outage, parts=parts[rota.shift_of_part[parts] == shift].tolist())

    def _lost_in(self, outage: Outage) -> Ints:
        """In the whole question."""
        if outage.is_bare or outage.causes:
            return self._whole.risks.outage(self._whole.k, outage.causes).lost
        return self._whole.scenarios[self._scenarios[outage.scenario]].lost

    def _partition(self, parts: list[Ints], outage: Outage | None) -> int:
        assert outage
        problem = self._problem
        if self._share:
            parts = [np.flatnonzero(np.isin(self._share.anchors, self._share.anchors[part])) for part in parts]
        if not (problem.keeps_full_rank or (problem.job.needs_basis and len(parts) == 1)):
            between = self._links_between(parts, outage)
            if outage.k:
                return self._flat(between, len(parts), outage)
            return self._row("flat", outside=between.tolist(), corank=len(parts), **self._threat(outage))
        listed = [sorted(part.tolist()) for part in parts]
        key = (*map(tuple, listed), outage.k if outage.is_bare else outage)  # Many sums share a cut.
        name = self._names.pop(key, None)
        self._names[key] = name = self._row("partition", parts=listed, **self._threat(outage)) if name is None else name
        return name

    def _row(self, step: str, **fields: Any) -> int:
        self._write(step, row=(name := next(self._new_names)), **fields)
        return name

    def _threat(self, outage: Outage) -> dict[str, Any]:
        if outage.variant is not None:
            return {"variant": outage.variant}
        if not (outage.is_bare or outage.causes):
            return {"scenario": self._scenarios[outage.scenario]}
        job, count = self._whole.job, self._whole.risks.group_count
        tier = {"k": outage.k + len(outage.causes)} if isinstance(job, Supply) and job.own is not None else {}
        groups = [int(cause) for cause in outage.causes if cause < count]
        nodes = [int(job.node_of[cause]) for cause in outage.causes if cause >= count and isinstance(job, Connected)]
        return tier | {name: struck for name, struck in (("groups", groups), ("nodes", nodes)) if struck}

    @property
    def _graph(self) -> GraphicMatroid:
        assert isinstance(self._whole.matroid, GraphicMatroid)
        return self._whole.matroid

    def _anchors(self, elements: Ints) -> Ints:
        """The rest of a graph hangs on the nodes of a component, and goes with them to their side of a cut."""
        graph = self._whole.matroid
        return graph.roots_at(without(self._live, elements)) if isinstance(graph, GraphicMatroid) else NOTHING

    def _nodes(self, reason: Reason) -> Ints:
        """A part of a graph numbers its nodes anew."""
        names: Sequence[Any] = reason.names  # type: ignore[assignment]
        if id(names) not in self._namings:
            number = {node: at for at, node in enumerate(self._graph.nodes)}
            self._namings[id(names)] = names, as_ints([number[node] for node in names])
        return self._namings[id(names)][1][reason.members]

    def _links_between(self, parts: list[Ints], outage: Outage) -> Ints:
        graph, whole = self._graph, self._whole
        part_of = np.full(len(graph.nodes), -1)
        for number, nodes in enumerate(parts):
            part_of[nodes] = number
        is_between = (part_of[graph.tails] != part_of[graph.heads]) & ~mask_of(self._lost_in(outage), whole.size)
        return self._live[is_between[self._live]]
