"""The same number of places as single posts and as a few posts with headcounts: python -m benchmarks.headcounts."""

import numpy as np

import ftb_opt as ftb
from benchmarks.libraries import load_our_libraries
from ftb_opt.support.text import table

WORKERS, PLACES, LIMIT = 2000, 500, 60


def solve(posts: int, k: int) -> dict[str, object]:
    rng = np.random.default_rng(0)
    skills = {worker: rng.choice(posts, rng.integers(1, 4), replace=False) for worker in range(WORKERS)}
    team = ftb.TransversalMatroid(skills, headcounts=dict.fromkeys(range(posts), PLACES // posts))
    result = ftb.solve(team, k, weights=rng.integers(20, 81, WORKERS), time_limit=LIMIT)
    seconds = round(result.stats.seconds, 2)
    return {"posts": posts, "headcount": PLACES // posts, "k": k, "status": result.status, "seconds": seconds}


if __name__ == "__main__":
    load_our_libraries()
    print(table([solve(posts, 1) for posts in (PLACES, 50, 10, 5)]))
