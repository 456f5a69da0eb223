"""The known lengths of the shortest codes."""

import ftb_opt as ftb
from benchmarks.cases import code
from ftb_opt.structures.codes.bounds import shortest_length_bound
from tests.data import needs_data, rows

pytestmark = needs_data


def test_no_length_bound_exceeds_a_known_code():
    raised = 0
    for row in rows("codes/shortest_length.csv"):
        q, rank, distance, length, griesmer = map(int, row.values())
        bound = shortest_length_bound(q, rank, distance)
        assert griesmer <= bound <= length, row
        raised += bound > griesmer
    assert raised > 50


def test_shortest_binary_codes():
    for row in rows("codes/shortest_length.csv"):
        q, rank, distance, length, _ = map(int, row.values())
        if (
            q == 2 and 2 <= rank <= 6 and distance <= 8 and (rank, distance) not in ((5, 5), (5, 6))
        ):  # Those two are slow.
            result = ftb.solve(code(rank, distance)[0], distance - 1)
            assert (result.status, result.cost) == ("optimal", length), row
