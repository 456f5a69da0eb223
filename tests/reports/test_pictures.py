import itertools

import networkx as nx
import numpy as np
import pulp
import pytest

import ftb_opt as ftb
from ftb_opt import plots
from ftb_opt.support.text import amount
from tests.data import ROOT
from tests.samples import sample


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def test_a_map_tells_the_roles_apart_and_rounds_the_cost():
    network = ftb.read(ROOT / "models/growth.gml", new_links="all", metric="great-circle")
    figure = plots.network(network, ftb.solve(network, 1))
    assert figure.axes[0].get_title() == "growth, k = 1: optimal, cost 256.654 km"
    drawn = {each.get_label(): len(each.get_paths()) for each in figure.axes[0].collections}
    assert [drawn[role] for role in legend(figure)] == [31, 12, 2]
    assert legend(figure) == ["unused", "installed", "added"]


@pytest.mark.parametrize("size, placed", [(12, 0), (12, 8), (450, 0), (450, 100)])
def test_nodes_without_coordinates_are_marked_and_the_others_stay(size, placed):
    coordinates = {node: (node, node % 3) for node in range(placed)}
    instance = ftb.Instance(ftb.GraphicMatroid(nx.cycle_graph(size)), coordinates=coordinates)
    dots = {
        each.get_label(): each.get_offsets()
        for each in plots.design(instance, ftb.solve(instance, 1)).axes[0].collections
    }
    assert len(np.unique(dots["node without coordinates"], axis=0)) == size - placed
    assert not placed or any(np.array_equal(points, list(coordinates.values())) for points in dots.values())


def test_names_do_not_collide():
    points = np.random.default_rng(0).random((70, 2))
    graph = nx.path_graph([f"Station number {at}" for at in range(70)])
    instance = ftb.Instance(ftb.GraphicMatroid(graph), coordinates=dict(zip(graph, points.tolist(), strict=True)))
    figure = plots.design(instance, ftb.audit(instance))
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert 20 < len(boxes) < 70
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
@pytest.mark.parametrize("kind", ["finite", "transversal", "gammoid", "oracle"])
def test_any_job_has_a_chart(kind, tmp_path):
    matroid = sample(kind, 1)[0]
    figure = plots.design(matroid, ftb.audit(matroid, installed=matroid.ground[:2]))
    assert len(figure.axes[0].get_yticklabels()) == len(matroid)
    assert "weak spot" in legend(figure)
    with pytest.raises(ftb.InputError, match="`design` draws any job"):
        plots.network(matroid, ftb.solve(matroid, 0))


def test_a_model_with_two_constraints_is_drawn_for_the_one_that_fits():
    ring, team = ftb.GraphicMatroid(nx.cycle_graph("abc")), ftb.TransversalMatroid({"A": [1], "B": [1]})
    model = pulp.LpProblem("both")
    x = [model.add_variable(f"x{at}", cat="Binary") for at in range(5)]
    model += pulp.lpSum(x) / 3
    answer = ftb.solve_model(model, ftb.FaultTolerant(x[3:], team, 1), ftb.FaultTolerant(x[:3], ring, 1))
    assert plots.network(ring, answer).axes[0].get_title().startswith("k = 1: optimal, objective 1.66667")
    assert answer.results[0].assignment == {1: ("A",)}
    with pytest.raises(ftb.InputError, match="2 FaultTolerant constraints; pass one of its `results`"):
        ftb.write_result(answer, "both.json")


@pytest.mark.parametrize(
    "value, text, bound",
    [
        (4481.65652212, "4481.66", "4481.65"),
        (123456789.987, "123456790", "123456789"),
        (123456.78 + 0.11, "123456.89", "123456.89"),
        (0.3, "0.3", "0.3"),
        (7, "7", "7"),
    ],
)
def test_costs_are_rounded_and_bounds_stay_true(value, text, bound):
    assert (amount(value, "km"), amount(value, is_bound=True)) == (f"{text} km", bound)


def test_terminals_and_what_is_not_served_are_marked():
    instance = ftb.Instance(ftb.GraphicMatroid(nx.path_graph(5)), terminals=(0, 1, 4))
    figure = plots.design(instance, ftb.audit(instance, [(0, 1)]))
    counts = {each.get_label(): len(each.get_offsets()) for each in figure.axes[0].collections}
    assert (counts["terminal"], counts["not served"]) == (3, 1)
