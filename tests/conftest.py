import gc

import networkx as nx
import pytest

from ftb_opt.cli import main
from ftb_opt.methods import mip
from ftb_opt.methods.mip.backends import TREES
from ftb_opt.structures.codes import Codes
from ftb_opt.support.fallbacks import recording_fallbacks
from tests.rows import with_truth


def pytest_collection_finish():
    """The modules and the tests stay to the end, and each full collection of garbage would go through them all."""
    gc.freeze()
    gc.set_threshold(20_000)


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


@pytest.fixture(params=TREES)
def backend(request):
    return request.param


@pytest.fixture(autouse=True)
def no_fallback_unless_asked_for(request):
    """A slower path that takes over gives right answers, and would hide a broken fast one."""
    with recording_fallbacks() as fallbacks:
        yield
    if not request.node.get_closest_marker("falls_back"):
        assert fallbacks == []


@pytest.fixture
def run(capsys):
    def call(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return call
