import networkx as nx
import pytest

from ftb_opt.methods import mip
from ftb_opt.structures.codes import Codes
from tests.rows import with_truth


@pytest.fixture
def no_root(monkeypatch):
    """The root closes nearly every small instance alone. This leaves all the work to the back end."""
    monkeypatch.setattr(mip, "solve_root", lambda relaxation: relaxation.solve())
    monkeypatch.setattr(Codes, "head_start", lambda structure, incumbent: None)


@pytest.fixture
def file(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def k6():
    return with_truth(nx.complete_graph(6))


@pytest.fixture(params=["own tree", "SCIP's tree", "ortools", "pulp"])
def backend(request, monkeypatch):
    """Each search behind a back end's name."""
    if request.param == "SCIP's tree":
        monkeypatch.setattr("ftb_opt.methods.mip.backends.IS_COMPILED", False)
    return "scip" if request.param.endswith("tree") else request.param
