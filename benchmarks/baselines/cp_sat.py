"""Shortest binary codes in CP-SAT: an integer variable for each point, and every hyperplane's row."""

from ortools.sat.python import cp_model

from benchmarks.cases import Task
from benchmarks.outcome import Outcome


def solve(task: Task, limit: float) -> Outcome:
    points, distance = range(1, 2 ** task.matroid.rank()), task.k + 1
    model = cp_model.CpModel()
    copies = {point: model.new_int_var(0, distance, f"x{point}") for point in points}
    for normal in points:
        model.add(sum(copies[point] for point in points if (point & normal).bit_count() % 2) >= distance)
    model.minimize(sum(copies.values()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    cost = round(solver.objective_value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return Outcome(status == cp_model.OPTIMAL, cost, solver.best_objective_bound)
