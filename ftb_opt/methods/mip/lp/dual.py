"""The dual simplex method, with steepest edges and long steps, for programs in which every variable is boxed.

Variable j < n is a column, and variable n + i the value of row i. With boxes, any basis is dual feasible once each
other variable stands at the right end of its own, and any duals prove a bound. Only that bound is ever believed.
"""

from typing import Any, NamedTuple

import cython
import numpy as np

from ftb_opt.methods.mip.lp.factors import Factors
from ftb_opt.problem.solve.bounds import safe_bound
from ftb_opt.support.arrays import Floats, Ints
from ftb_opt.support.compiled.base import FloatView, Int, IntView, float_view, floats, index_view, int_view, ints, spend

OPTIMAL, BEATEN, UNFINISHED, FAILED = range(4)

_FEASIBLE = cython.declare(cython.double, 1e-7)
_DUAL_FEASIBLE = cython.declare(cython.double, 1e-7)
_WORTH_A_FLIP = cython.declare(cython.double, 1e-6)  # A reduced cost that is less wrong is shifted to zero.
_ZERO = cython.declare(cython.double, 1e-11)
_LEAST_PIVOT = cython.declare(cython.double, 1e-7)
_STALE = cython.declare(cython.double, 0.25)  # A weight below this share of the true one misled the choice.
_MOST_UPDATES = cython.declare(cython.longlong, 100)
_MOST_PROBE_STEPS = cython.declare(cython.longlong, 400)
_FACTORING_COST = cython.declare(cython.longlong, 60)  # For each entry, in steps of a solve.
_PERTURBATION = 1e-2  # Over all columns. It breaks the ties on which the method would stall.


class Matrix(NamedTuple):
    """Rows laid end to end."""

    starts: Ints
    columns: Ints
    values: Floats


@cython.final
@cython.cclass
class DualSimplex:
    """Minimise costs @ x, for up to `room` rows."""

    width: Int
    height: Int
    steps: Int
    true_cost: FloatView  # By variable.
    perturbed: FloatView
    lower: FloatView
    upper: FloatView
    side: FloatView  # 1 at the lower bound, -1 at the upper, and 0 in the basis.
    reduced: FloatView
    kept_weight: FloatView
    alpha: FloatView
    proven_reduced: FloatView
    head: IntView  # By place in the basis: the variable, its value and bounds, and its squared row of the inverse.
    value: FloatView
    low: FloatView
    high: FloatView
    weight: FloatView
    row_starts: IntView  # The matrix is kept negated, so that a row's own variable has a unit vector.
    free_ends: IntView  # In each row, the columns that are not fixed come first.
    row_columns: IntView
    row_values: FloatView
    column_starts: IntView
    column_rows: IntView
    column_values: FloatView
    free: IntView
    free_count: Int
    touched: IntView  # The variables outside the basis that the pivot row has, and of those, the ones that can enter.
    touched_count: Int
    eligible: IntView
    flip_count: Int
    factors: Any
    column: FloatView
    other: FloatView
    row: FloatView
    updates: Int
    waste: Int  # The work that updates have added to solves, less what it takes to factor anew.
    objective: float
    saved: FloatView

    def __init__(self, costs: Floats, room: Int) -> None:
        self.width, self.height, self.steps, total = len(costs), 0, 0, len(costs) + room
        self.true_cost = float_view(np.concatenate([costs, np.zeros(room)]))
        noise = (np.arange(len(costs)) ** 2 * 0.6180339887 % 1 + 0.1) * (_PERTURBATION / max(len(costs), 1000))
        self.perturbed = float_view(np.concatenate([costs + noise, np.zeros(room)]))
        self.lower, self.upper = floats(total), floats(total)
        self.side, self.reduced = floats(total, 1.0), floats(total)
        self.kept_weight, self.alpha, self.proven_reduced = floats(total), floats(total), floats(total)
        self.head, self.value, self.weight = ints(room), floats(room), floats(room)
        self.low, self.high, self.free_ends = floats(room), floats(room), ints(room)
        self.free, self.touched, self.eligible = ints(total), ints(total), ints(total)
        self.factors, self.saved = Factors(room, _MOST_UPDATES + _MOST_PROBE_STEPS), floats(2 * total + 3 * room)
        self.column, self.other, self.row = self.factors.vectors()
        self.row_starts, self.row_columns, self.row_values = ints(1), ints(0), floats(0)
        self.column_starts, self.column_rows, self.column_values = ints(self.width + 1), ints(0), floats(0)

    def load(self, matrix: Matrix, sides: Floats, weights: Floats) -> None:
        """Take these rows, which are then its own to reorder, and a basis as `basis` gives it. Bounds come next."""
        height: Int = len(matrix.starts) - 1
        if not 0 <= height <= len(self.head):
            raise ValueError(f"there is room for {len(self.head)} rows, not {height}")
        starts, columns = index_view(matrix.starts, len(matrix.columns) + 1), index_view(matrix.columns, self.width)
        side, weight = float_view(sides, self.width + height), float_view(weights, self.width + height)
        values, filled = float_view(-matrix.values, len(columns)), ints(self.width + 2)
        for row in range(height + 1):
            if starts[0] or starts[height] != len(columns) or starts[row] < starts[max(row - 1, 0)]:
                raise ValueError("the rows are not laid end to end")
        rows, by_column = ints(len(columns)), floats(len(columns))
        for at in range(len(columns)):
            filled[columns[at] + 2] += 1
        for column in range(self.width):
            filled[column + 2] += filled[column + 1]
        for row in range(height):
            self.free_ends[row] = starts[row + 1]
            for at in range(starts[row], starts[row + 1]):
                to = filled[columns[at] + 1]
                rows[to], by_column[to], filled[columns[at] + 1] = row, values[at], to + 1
        self.height, self.row_starts, self.row_columns, self.row_values = height, starts, columns, values
        self.column_starts, self.column_rows, self.column_values = filled, rows, by_column
        for variable in range(len(side)):
            self.side[variable], self.kept_weight[variable] = side[variable], weight[variable]
        self.free_count = 0
        self._factor()

    def basis(self) -> tuple[Floats, Floats]:
        """The side and the weight of each variable."""
        self._keep_weights()
        count = self.width + self.height
        return np.array(self.side[:count]), np.array(self.kept_weight[:count])

    def set_bounds(self, lowers: Floats, uppers: Floats) -> None:
        lower, upper = float_view(lowers, self.width + self.height), float_view(uppers, self.width + self.height)
        columns, values, self.free_count = self.row_columns, self.row_values, 0
        for variable in range(len(lower)):
            self.lower[variable], self.upper[variable] = lower[variable], upper[variable]
            if lower[variable] < upper[variable] and variable < self.width:
                self.free[self.free_count] = variable
                self.free_count += 1
        for row in range(self.height):
            end: Int = self.row_starts[row]
            for at in range(self.row_starts[row], self.row_starts[row + 1]):
                column, value = columns[at], values[at]
                columns[at], values[at], columns[end], values[end] = columns[end], values[end], column, value
                end += lower[column] < upper[column]
            self.free_ends[row] = end

    def point(self) -> Floats:
        """The values of all variables."""
        x = floats(self.width + self.height)
        for variable in range(len(x)):
            x[variable] = self.lower[variable] if self.side[variable] > 0 else self.upper[variable]
        for place in range(self.height):
            x[self.head[place]] = self.value[place]
        return np.array(x)

    def reduced_costs(self) -> Floats:
        """Those behind the last bound, of all variables. A row's is its dual."""
        return np.array(self.proven_reduced[: self.width + self.height])

    def solve(self, cutoff: float, most_steps: Int) -> tuple[int, float]:
        """How it ended, and a true bound. It is BEATEN once that is above the cutoff."""
        last, limit, status = self.steps + most_steps, cutoff, FAILED
        for _ in range(10):
            self._refresh()
            status = self._iterate(limit, last, True)
            bound = self._proven_bound()
            if bound > cutoff:
                return BEATEN, bound
            if status == BEATEN:  # It was so by the perturbed costs only.
                limit += 2 * (self.objective - bound) + _FEASIBLE
            elif status == UNFINISHED or (status == OPTIMAL and self._is_accurate()):
                return status, bound
            self._keep_weights()
            self._factor()
        return FAILED, bound

    def probe(self, variable: Int, lower: float, upper: float, cutoff: float, most_steps: Int) -> float:
        """A true bound, from a few steps, with other bounds on a basic variable. The LP stays as it was."""
        if not 0 <= variable < self.width + self.height:
            raise IndexError(f"there is no variable {variable}")
        if self.side[variable]:  # Factoring anew has found that it depends on the others.
            return self._proven_bound()
        old_lower, old_upper = self.lower[variable], self.upper[variable]
        objective, updates, waste = self.objective, self.updates, self.waste
        self._exchange_saved(True)
        self.lower[variable], self.upper[variable] = lower, upper
        self._copy_bounds()
        self._iterate(cutoff + _PERTURBATION, self.steps + min(most_steps, _MOST_PROBE_STEPS), False)
        bound = self._proven_bound()
        self.lower[variable], self.upper[variable] = old_lower, old_upper
        self.objective, self.updates, self.waste = objective, updates, waste
        self._exchange_saved(False)
        self._copy_bounds()
        self.factors.keep_updates(updates)
        return bound

    def tidy(self) -> None:
        """Factor anew, ahead of many probes."""
        if self.updates:
            self._keep_weights()
            self._factor()
            self._refresh()

    @cython.cfunc
    def _exchange_saved(self, saving: cython.bint) -> None:
        count, height, saved = self.width + self.height, self.height, self.saved
        if saving:
            for at in range(count):
                saved[at], saved[count + at] = self.side[at], self.reduced[at]
            for at in range(height):
                to = 2 * count + 3 * at
                saved[to], saved[to + 1], saved[to + 2] = self.head[at], self.value[at], self.weight[at]
        else:
            for at in range(count):
                self.side[at], self.reduced[at] = saved[at], saved[count + at]
            for at in range(height):
                to = 2 * count + 3 * at
                self.head[at] = cython.cast(cython.longlong, saved[to])
                self.value[at], self.weight[at] = saved[to + 1], saved[to + 2]

    @cython.cfunc
    def _copy_bounds(self) -> None:
        for place in range(self.height):
            self.low[place], self.high[place] = self.lower[self.head[place]], self.upper[self.head[place]]

    @cython.cfunc
    def _keep_weights(self) -> None:
        for place in range(self.height):
            self.kept_weight[self.head[place]] = self.weight[place]

    @cython.cfunc
    def _factor(self) -> None:
        """Whatever the sides say, it ends with a basis: columns that depend on others give way to rows' variables."""
        width, side, count, size = self.width, self.side, 0, 0
        for column in range(width):
            if side[column] == 0 and count == self.height:
                side[column] = 1.0
            elif side[column] == 0:
                self.touched[count] = column
                count, size = count + 1, size + self.column_starts[column + 1] - self.column_starts[column]
        starts, rows, values, size = ints(count + 1), ints(size), floats(size), 0
        for number in range(count):
            column = self.touched[number]
            for at in range(self.column_starts[column], self.column_starts[column + 1]):
                row = self.column_rows[at]
                rows[size], values[size] = ~row if side[width + row] == 0 else row, self.column_values[at]
                size += 1
            starts[number + 1] = size
        basis = np.asarray(starts, np.int64), np.asarray(rows, np.int64), np.asarray(values, np.float64)
        places = int_view(self.factors.factor(self.height, *basis))
        for row in range(self.height):
            self.head[row] = width + row
        for number in range(count):
            if places[number] >= 0:
                self.head[places[number]] = self.touched[number]
            else:
                side[self.touched[number]] = 1.0
        for row in range(self.height):
            side[self.head[row]], self.weight[row] = 0.0, self.kept_weight[self.head[row]]
        self.updates, self.waste = 0, -_FACTORING_COST * self.factors.entry_count()

    @cython.cfunc
    def _refresh(self) -> None:
        """Reduced costs, sides and values, from the factors alone."""
        width, side, reduced, row, other = self.width, self.side, self.reduced, self.row, self.other
        for place in range(self.height):
            row[place], other[place] = self.perturbed[self.head[place]], 0.0
        self.factors.solve_row()
        for column in range(width):
            reduced[column] = self.perturbed[column]
        for place in range(self.height):
            dual = row[place] if side[width + place] else 0.0
            reduced[width + place] = -dual
            for at in range(self.row_starts[place], self.free_ends[place] if dual else 0):
                reduced[self.row_columns[at]] -= dual * self.row_values[at]
        objective = 0.0
        for variable in range(width + self.height):
            if side[variable] * reduced[variable] < -_WORTH_A_FLIP:
                side[variable] = -side[variable]
            elif side[variable] * reduced[variable] < 0 or side[variable] == 0:
                reduced[variable] = 0.0
            value = self.lower[variable] if side[variable] > 0 else self.upper[variable]
            if side[variable] and value:
                objective += value * self.perturbed[variable]
                self._add_column(variable, -value, other)
        self.factors.solve_other()
        for place in range(self.height):
            self.value[place] = other[place]
            objective += other[place] * self.perturbed[self.head[place]]
        self.objective = objective
        self._copy_bounds()

    @cython.cfunc
    @cython.inline
    def _add_column(self, variable: Int, times: float, vector: FloatView) -> None:
        if variable >= self.width:
            vector[variable - self.width] += times
            return
        for at in range(self.column_starts[variable], self.column_starts[variable + 1]):
            vector[self.column_rows[at]] += times * self.column_values[at]

    @cython.cfunc
    def _is_accurate(self) -> cython.bint:
        """Whether the values, after all their updates, still add up to those of the rows."""
        x, other = float_view(self.point()), self.other
        for place in range(self.height):
            other[place] = 0.0
        for variable in range(len(x)):
            if x[variable]:
                self._add_column(variable, x[variable], other)
        error: float = 0.0
        for place in range(self.height):
            error = max(error, abs(other[place]))
        return error <= 10 * _FEASIBLE

    @cython.cfunc
    def _proven_bound(self) -> float:
        """For any duals, costs @ x adds up reduced cost times value, and each term is least at an end of its box."""
        width, proven, columns, values = self.width, self.proven_reduced, self.row_columns, self.row_values
        size = self.alpha  # Of the terms of each sum, which bounds its rounding error.
        for column in range(width):
            proven[column], size[column] = self.true_cost[column], abs(self.true_cost[column])
        for row in range(self.height):
            dual = self.reduced[width + row]
            if dual < 0 and self.side[width + row] > 0 and self.lower[width + row] < self.upper[width + row]:
                dual = 0.0
            proven[width + row], size[width + row] = dual, abs(dual)
            for at in range(self.row_starts[row], self.row_starts[row + 1] if dual else 0):
                proven[columns[at]] += dual * values[at]
                size[columns[at]] += abs(dual * values[at])
        bound: float = 0.0
        total_size: float = 0.0
        additions: Int = 0  # One for each dual in a reduced cost, and one for each term of the bound.
        for variable in range(width + self.height):
            end = self.lower[variable] if proven[variable] > 0 else self.upper[variable]
            bound += proven[variable] * end
            if end or proven[variable] < _FEASIBLE * size[variable]:  # The others are positive beyond doubt.
                total_size += size[variable] * max(1.0, abs(end))
            additions += (end != 0) + (variable >= width)
            size[variable] = 0.0
        return safe_bound(bound, total_size, additions)

    @cython.cfunc
    def _iterate(self, limit: float, last_step: Int, may_factor: cython.bint) -> Int:
        while self.objective <= limit:
            place = self._leaving_place()
            if place < 0:
                return OPTIMAL
            if self.steps >= last_step:
                return UNFINISHED
            spend(4 * (self.height + self.free_count))
            if not self._has_its_weight(place):
                continue
            self.steps += 1
            is_sound = self._step(place, limit)
            if not is_sound and not (may_factor and self.updates):
                return FAILED
            if may_factor and (not is_sound or self.updates >= _MOST_UPDATES or self.waste > 0):
                self._keep_weights()
                self._factor()
                self._refresh()
        return BEATEN

    @cython.cfunc
    def _leaving_place(self) -> Int:
        value, low, high, weight, best, merit = self.value, self.low, self.high, self.weight, -1, 0.0
        for place in range(self.height):
            excess = max(low[place] - value[place], value[place] - high[place])
            if excess > _FEASIBLE and excess * excess > merit * weight[place]:
                best, merit = place, excess * excess / weight[place]
        return best

    @cython.cfunc
    def _has_its_weight(self, place: Int) -> cython.bint:
        """Find the row of the inverse, and its true weight. A place whose weight was far too low must compete again."""
        row, assumed, weight = self.row, self.weight[place], 0.0
        for at in range(self.height):
            row[at] = 0.0
        row[place] = 1.0
        self.factors.solve_row()
        for at in range(self.height):
            weight += row[at] * row[at]
        self.weight[place] = weight
        return not assumed < _STALE * weight

    @cython.cfunc
    def _step(self, place: Int, limit: float) -> cython.bint:
        """Let the variable at this place leave. Says whether the numbers could be trusted."""
        sign = 1.0 if self.value[place] < self.low[place] else -1.0
        target = self.low[place] if sign > 0 else self.high[place]
        self._price()
        entering = self._entering(sign, sign * (target - self.value[place]))
        alpha, reduced, side, column = self.alpha, self.reduced, self.side, self.column
        length: float = 0.0
        slope: float = sign * (target - self.value[place])
        pivot = 0.0
        if entering >= 0:
            for at in range(self.height):
                column[at] = 0.0
            self._add_column(entering, 1.0, column)
            self.factors.solve_both()
            length, pivot = max(0.0, side[entering] * reduced[entering] / abs(alpha[entering])), column[place]
        is_sound: cython.bint = entering < 0 or abs(pivot - alpha[entering]) <= 1e-6 * abs(pivot)
        for at in range(self.flip_count if is_sound else 0):
            variable = self.eligible[at]
            span = self.upper[variable] - self.lower[variable]
            slope -= abs(alpha[variable]) * span
            self.objective += side[variable] * reduced[variable] * span
        if entering < 0:  # Nothing can make up for it, so the duals can go as far as any limit.
            length = 2 * (abs(limit - self.objective) + 1) / max(slope, _FEASIBLE)
            for at in range(self.flip_count):
                length = max(length, abs(reduced[self.eligible[at]] / alpha[self.eligible[at]]))
        move = sign * length if is_sound else 0.0
        for at in range(self.touched_count):
            variable = self.touched[at]
            reduced[variable] += move * alpha[variable]
            alpha[variable] = 0.0
        if not is_sound:
            return False
        self.objective += length * slope
        reduced[self.head[place]] = move
        if entering < 0:
            for at in range(self.flip_count):
                side[self.eligible[at]] = -side[self.eligible[at]]
            self.objective = max(self.objective, limit + 1)
        else:
            self._pivot(place, entering, target)
            side[self.head[place]], side[entering], reduced[entering], self.head[place] = sign, 0.0, 0.0, entering
        return True

    @cython.cfunc
    def _price(self) -> None:
        """From the row of the inverse, the pivot row in `alpha`, and a copy of itself in `other`."""
        row, other, alpha, side, touched, width = self.row, self.other, self.alpha, self.side, self.touched, self.width
        columns, values, free = self.row_columns, self.row_values, self.free
        count: Int = 0
        rows = self.eligible
        row_count: Int = 0
        for number in range(self.height):
            other[number], rows[row_count] = row[number], number
            row_count += abs(row[number]) > _ZERO
        for entry in range(row_count):
            number = rows[entry]
            times = row[number]
            for at in range(self.row_starts[number], self.free_ends[number]):
                alpha[columns[at]] += times * values[at]
            if side[width + number]:
                alpha[width + number], touched[count] = times, width + number
                count += 1
        for at in range(self.free_count):
            column = free[at]
            alpha[column] *= side[column] * side[column]
            touched[count] = column
            count += alpha[column] != 0
        self.touched_count = count

    @cython.cfunc
    def _entering(self, sign: float, slope: float) -> Int:
        """Pass the variables whose flips leave the dual still rising, in groups that tie within the tolerance (Harris).

        Of the group that ends it, take the largest pivot. The first `flip_count` of `eligible` are to be flipped.
        """
        alpha, reduced, side, eligible = self.alpha, self.reduced, self.side, self.eligible
        count: Int = 0
        for at in range(self.touched_count):
            variable = self.touched[at]
            eligible[count] = variable
            count += (sign * side[variable] * alpha[variable] < -_LEAST_PIVOT) & (
                self.lower[variable] < self.upper[variable]
            )
        self.flip_count = 0
        while self.flip_count < count:
            first, reach = self.flip_count, 1e300
            for at in range(first, count):
                variable = eligible[at]
                room = max(side[variable] * reduced[variable], 0.0) + _DUAL_FEASIBLE
                if room < reach * abs(alpha[variable]):
                    reach = room / abs(alpha[variable])
            end, best, largest = first, -1, 0.0
            for at in range(first, count):
                variable = eligible[at]
                size = abs(alpha[variable])
                if not side[variable] * reduced[variable] > reach * size * (1 + 1e-12):
                    eligible[at], eligible[end] = eligible[end], variable
                    end, slope = end + 1, slope - size * (self.upper[variable] - self.lower[variable])
                    if size > largest:
                        best, largest = variable, size
            if slope <= _FEASIBLE or end == first:
                return best
            self.flip_count = end
        return -1

    @cython.cfunc
    def _pivot(self, place: Int, entering: Int, target: float) -> None:
        column, other, value, weight, side = self.column, self.other, self.value, self.weight, self.side
        inverse, own = 1 / column[place], weight[place]
        for at in range(self.height):
            ratio = column[at] * inverse
            weight[at] = max(weight[at] + ratio * (ratio * own - 2 * other[at]), 1e-4)
            other[at] = 0.0
        weight[place] = max(own * inverse * inverse, 1e-4)
        if self.flip_count:
            for at in range(self.flip_count):
                variable = self.eligible[at]
                self._add_column(variable, side[variable] * (self.upper[variable] - self.lower[variable]), other)
                side[variable] = -side[variable]
            self.factors.solve_other()
        move = (value[place] - other[place] - target) * inverse
        for at in range(self.height):
            value[at] -= other[at] + move * column[at]
        self.low[place], self.high[place] = self.lower[entering], self.upper[entering]
        value[place] = move + (self.low[place] if side[entering] > 0 else self.high[place])
        self.waste += self.factors.update(place)
        self.updates += 1
