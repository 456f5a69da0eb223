"""Generated rotas, as the tables that a planner would have."""

import io

import numpy as np

_DEPARTMENT = 5  # Posts.
FAMILIES = ("departments", "fixed teams", "any skills", "paid by the shift")


def rota_table(family: str, seed: int, workers: int = 500, posts: int = 40, shifts: int = 21) -> io.StringIO:
    """A row for each worker, with their wage, the shifts that they list, and the posts that they can fill."""
    rng, lines = np.random.default_rng(seed), ["worker,wage,shifts,posts"]
    for worker in range(workers):
        listed, skills = _shifts(family, shifts, rng), _posts(family, worker, posts, rng)
        wage = rng.integers(20, 81)
        if family == "paid by the shift":
            wage = len(listed) * rng.integers(100, 151 + 5 * len(skills))
        lines.append(f"W{worker},{wage},{';'.join(f'S{at}' for at in listed)},{';'.join(f'P{at}' for at in skills)}")
    return io.StringIO("\n".join(lines))


def _shifts(family: str, count: int, rng: np.random.Generator) -> list[int]:
    """A fixed team works the same of a day's three shifts on all days but one or two. Others list 1/3 to 2/3."""
    if family == "fixed teams":
        return sorted(3 * rng.choice(count // 3, count // 3 - rng.integers(1, 3), replace=False) + rng.integers(3))
    return sorted(rng.choice(count, rng.integers(count // 3, 2 * count // 3 + 1), replace=False))


def _posts(family: str, worker: int, count: int, rng: np.random.Generator) -> list[int]:
    """Two to five of a department's posts and perhaps one other; or else three to eight of all."""
    if family == "any skills":
        return sorted(rng.choice(count, rng.integers(3, 9), replace=False))
    own = worker * _DEPARTMENT % count + rng.choice(_DEPARTMENT, rng.integers(2, _DEPARTMENT + 1), replace=False)
    return sorted({*own, *rng.choice(count, rng.integers(2))})
