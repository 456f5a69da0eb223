"""Deductions made again from their reasons alone, in whole numbers and fractions."""

from fractions import Fraction

import numpy as np

from ftb_opt.problem.oracle.rows import flat_row
from ftb_opt.problem.outages import Outage
from ftb_opt.problem.reasons import Rule
from ftb_opt.structures.codes.bounds import shortest_length_bound
from ftb_opt.support.arrays import NOTHING


def dense(row, size):
    return np.bincount(row.elements, row.coefficients, size).astype(np.int64), row.rhs


def implies(stronger, weaker):
    """For all points between 0 and 1."""
    return stronger[1] - np.maximum(stronger[0] - weaker[0], 0).sum() >= weaker[1]


class Replay:
    """The row that a reason gives in one problem, as a coefficient for each element and a right side."""

    def __init__(self, problem):
        self.problem, self.known = problem, {}

    def __call__(self, reason):
        if reason not in self.known:
            self.known[reason] = getattr(self, reason.rule.name.lower())(reason)
        return self.known[reason]

    def members(self, reason):
        return np.isin(self.problem.origin, np.asarray(reason.names)[reason.members]).astype(np.int64)

    def outage(self, reason):
        problem, outage = self.problem, reason.outage
        if outage is None or outage.is_bare:
            return outage if outage and problem.is_graded else problem.outages[0]
        if outage.causes:
            return problem.risks.outage(outage.k + len(outage.causes), outage.causes)
        named = (each for each in problem.scenarios if each.scenario == outage.scenario)
        return next(named, Outage(0, NOTHING, outage.scenario))

    def parts_at_ends(self, reason, members, parts):
        """The part at each end of each link. The nodes that are no members are the part -2."""
        graph, part_of = self.problem.matroid, {reason.names[at]: part for at, part in zip(members, parts, strict=True)}
        by_node = np.array([part_of.get(node, -2) for node in graph.nodes])
        return by_node[graph.tails], by_node[graph.heads]

    def outside(self, reason, is_outside, corank=1):
        return dense(flat_row(self.problem, self.outage(reason), np.flatnonzero(is_outside), corank), self.problem.size)

    def flat(self, reason):
        inside = np.delete(reason.names, reason.members)
        return self.outside(reason, ~np.isin(self.problem.origin, inside), reason.data[0])

    def shift(self, reason):
        rota, (corank, shift) = self.problem.matroid, reason.data
        is_in_shift = np.isin(self.problem.elements, rota.members.owners[rota.shift_of_part == shift])
        return self.outside(reason, is_in_shift & (self.members(reason) > 0), corank)

    def cut(self, reason):
        left, right = self.parts_at_ends(reason, reason.members, 0 * reason.members)
        return self.outside(reason, left != right)

    def feeding(self, reason):
        layers = self.problem.matroid
        into, out_of = (np.isin(ends, reason.members) for ends in (layers.heads, layers.feeders))
        return np.where(layers.is_branch, 2 * (into & ~out_of), (into != out_of) * (1 + self.problem.safe)), 2

    def partitions(self, reason):
        problem = self.problem.facing(reason.outage.k) if self.problem.is_graded else self.problem
        (sizes, labels), ends = reason.data, np.cumsum(reason.data[0])
        total, rhs, components = np.zeros(problem.size, dtype=np.int64), 0, problem.job.components()
        for start, end in zip(ends - sizes, ends, strict=True):
            left, right = self.parts_at_ends(reason, reason.members[start:end], labels[start:end])
            coefficients = (left != right) * problem.strength(problem.outages[0])
            need = -(-(len(set(labels[start:end])) + 1) * (problem.k + 1) // 2)
            if not problem.job.needs_basis:
                terminals = {node for node, each in zip(problem.matroid.nodes, components, strict=True) if each >= 0}
                need *= set() < terminals & {reason.names[at] for at in reason.members[start:end]} < terminals
            total += coefficients
            rhs += need if problem.keeps_full_rank else min(need, coefficients.sum())
        return total, rhs

    def safe_partition(self, reason):
        outage = self.outage(reason)
        left, right = self.parts_at_ends(reason, reason.members, reason.data[0])
        ends_in_parts = (left >= 0).astype(np.int64) + (right >= 0)
        coefficients = np.where(self.problem.safe | (outage.k == 0), outage.k + 1, ends_in_parts) * (left != right)
        coefficients[outage.lost] = 0
        return coefficients, (outage.k + 1) * len(set(reason.data[0]))

    def code_length(self, reason):
        coefficients, _ = self(flat := reason.parts[0])
        return coefficients, shortest_length_bound(reason.data[0], flat.data[0], self.problem.k + 1)

    def rounded_sum(self, reason):
        divisor, multipliers = reason.data
        total, rhs = np.zeros(self.problem.size, dtype=np.int64), 0
        for part, multiplier in zip(reason.parts, np.broadcast_to(multipliers, len(reason.parts)), strict=True):
            total += multiplier * self(part)[0]
            rhs += multiplier * self(part)[1]
        capped = self.members(reason) * (total % divisor)
        coefficients, rhs = -((capped - total) // divisor), -((capped.sum() - rhs) // divisor)
        return (np.minimum(coefficients, max(rhs, 0)) if (coefficients >= 0).all() else coefficients), rhs

    def compared(self, reason):
        return -self.members(reason), 1 - len(reason.members)

    def twin_order(self, reason):
        first, second = (self.problem.origin == reason.names[at] for at in reason.members)
        return first.astype(np.int64) - second, 0

    def fixed_basis(self, reason):
        return self.members(reason), len(reason.members)

    def least_costs(self, reason, is_out, is_in):
        """By a reason's duals and the earlier fixings, the least that a set costs with each element, and without."""
        unit, duals = reason.data[:2]
        reduced, bound = self.problem.costs.astype(object), 0
        for part, dual in zip(reason.parts, duals, strict=True):
            coefficients, rhs = self(part)
            reduced = reduced - Fraction(dual) * unit * coefficients.astype(object)
            bound += Fraction(dual) * unit * int(rhs)
        bound += np.where(is_in, reduced, np.minimum(reduced, 0))[~is_out].sum()
        return bound + np.maximum(reduced, 0), bound + np.maximum(-reduced, 0)


FIXED_AT_ZERO = {Rule.TOO_DEAR, Rule.PRICED_OUT, Rule.CHAIN, Rule.SURPLUS_TWINS, Rule.KERNEL}
