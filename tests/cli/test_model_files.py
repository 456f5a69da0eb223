"""`solve --model`."""

import itertools
import json

import pulp
import pytest

import ftb_opt as ftb
from ftb_opt.formats.models.matching import matched_variables
from tests.data import ROOT

MESH, MODEL = ROOT / "models/mesh.csv", (ROOT / "models/mesh.lp").read_text()
NETWORK = ftb.read(MESH)
LINKS = list(NETWORK.weights)


def best_by_brute_force(value):
    sets = (chosen for size in range(7) for chosen in itertools.combinations(LINKS, size))
    return min(value(chosen) for chosen in sets if ftb.verify(NETWORK, chosen, 1))


def test_the_values_come_back(run, file, tmp_path):
    def value(chosen):
        ports = sum("A" in link for link in chosen)
        return sum(map(NETWORK.weights.get, chosen)) + 3 * (ports > 2) + 99 * (("A", "C") not in chosen)

    code, out, _ = run("solve", MESH, "-k", 1, "--model", file("m.lp", MODEL), "--json", "-o", tmp_path / "m.sol")
    answer = json.loads(out)
    assert (code, answer["cost"], answer["bound"]) == (0, best_by_brute_force(value), answer["cost"])
    lines = [line.split() for line in (tmp_path / "m.sol").read_text().splitlines() if line[0] != "#"]
    assert {name: float(text) for name, text in lines} == answer["values"]
    assert [name for name, each in answer["values"].items() if each] == [
        f"build({u}_{v})" for u, v in answer["elements"]
    ]


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_model_of_pulp_that_maximises(suffix, run, tmp_path):
    model = pulp.LpProblem("savings", pulp.LpMaximize)
    x = {link: model.add_variable(f"x_{link[::-1]}".replace(" ", "_"), cat="Binary") for link in LINKS}
    model += pulp.lpSum(-NETWORK.weights[link] * x[link] for link in LINKS)
    model += x["A", "D"] + x["A", "B"] <= 1
    path = tmp_path / f"m.{suffix}"
    if suffix == "mps":
        model.writeMPS(str(path))
        code, _, complaint = run("solve", MESH, "-k", 1, "--model", path)
        assert code == 2 and "with_objsense=True" in complaint
        model.writeMPS(str(path), with_objsense=True)
    else:
        model.writeLP(str(path))
    least = best_by_brute_force(
        lambda chosen: sum(map(NETWORK.weights.get, chosen)) + 99 * ({LINKS[0], LINKS[3]} <= {*chosen})
    )
    assert json.loads(run("solve", MESH, "-k", 1, "--model", path, "--json")[1])["cost"] == -least


def test_an_exported_model_goes_by_its_comments(run, tmp_path):
    ftb.export(NETWORK, 0, path := tmp_path / "m.mps")
    assert "objective 18" in run("solve", MESH, "-k", 1, "--model", path)[1]
    assert "was exported for other elements" in run("solve", ROOT / "models/backbone.csv", "-k", 1, "--model", path)[2]


def test_a_model_that_rules_out_every_surviving_set(run, file):
    code, out, _ = run("solve", MESH, "-k", 2, "--model", file("m.lp", MODEL.replace("<= 2", "<= 1")))
    assert (code, "no solution of the model chooses one" in out) == (1, True)


def matched(names, prefix=None, instance=NETWORK):
    return matched_variables(instance, names, [not name.startswith("flow") for name in names], "", prefix)[0]


@pytest.mark.parametrize("form", ["x_('{}',_'{}')", "x({}_{})", "x[{1},{0}]", "{}_{}", "use_2_{}_{}_"])
def test_the_spellings_of_modelling_languages(form):
    names = [f"flow_{u}_{v}" for u, v in LINKS] + [form.format(*link) for link in LINKS]
    assert matched(names) == {at: 6 + at for at in range(6)}


def test_letters_that_a_language_drops_and_variables_that_are_left_over():
    instance = ftb.Instance(ftb.GraphicMatroid({"road": ("Zürich", "Genève")}))
    found, words = matched_variables(instance, ["x(Z_rich_Gen_ve)", "x(Bern_Chur)"], [True, True], "", None)
    assert (found, "'x(Bern_Chur)' has that prefix too" in words) == ({0: 0}, True)


def test_names_that_leave_a_doubt_are_refused():
    x, y = ([f"{prefix}_{u}_{v}" for u, v in LINKS] for prefix in "xy")
    assert matched(x + y, "y")[0] == 6
    for names, message in (
        (x + y, "pass --variables with 'x' or 'y'"),
        (x[1:], "1 element cannot be matched to a variable like 'x_B_C': 'A–B'"),
        ([*x, "x_B_A"], "'x_A_B', 'x_B_A' all name A–B"),
        (["x0", "x1"], "no variable is named after an element"),
    ):
        with pytest.raises(ftb.InputError, match=message):
            matched(names)
    with pytest.raises(ftb.InputError, match="spelt alike"):
        matched(["x_a_1", "x_b"], instance=ftb.Instance(ftb.OracleMatroid(["a1", "a-1", "b"], bool)))


@pytest.mark.parametrize(
    ("old", "new", "flags", "message"),
    [
        ("<= 2", "<= two", [], "m.lp: is no valid model: Syntax error in line 5"),
        ("End", "", [], "m.lp: has no line End"),
        ("End", "SOS\n s: S1:: build(A_B):1 build(B_C):2\nEnd", [], "'s' is of the kind 'SOS1'"),
        ("Binaries\n build(A_B)", "Binaries\n", [], "variable 'build(A_B)' must be binary"),
        ("", "", ["--method", "fpt"], "--method does not go with --model"),
    ],
)
def test_bad_input(old, new, flags, message, run, file):
    code, _, error = run("solve", MESH, "-k", 1, "--model", file("m.lp", MODEL.replace(old, new)), *flags)
    assert (code, message in error) == (2, True), error
