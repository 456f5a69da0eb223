"""What is said of a log's rows."""

from ftb_opt.batch.log import COLUMNS
from ftb_opt.batch.summary import Summary
from ftb_opt.reports import pictures


def run(method, seconds=1, **cells):
    usual = {"file": "a.csv", "k": 1, "seed": 0, "status": "optimal", "cost": 5, "search": method, "proved_by": method}
    stated = {**usual, "method": method, "seconds": seconds, **cells}
    return {name: str(stated.get(name, "")) for name in COLUMNS}


def stopped(method, **cells):
    return run(method, status="feasible", lower_bound=1, search="", proved_by="", **cells)


def test_times_that_differ_by_noise_are_not_ranked():
    runs = [run("fpt", 0.011), run("brute", 0.04), run("fpt", 20, k=2), run("brute", 20.1, k=2)]
    first, second = Summary(runs, None).rows
    assert (first["within_1x"], second["within_1x"], first["mean_seconds"]) == (2, 2, 3.6)
    assert Summary([run("fpt", 1), run("brute", 3)], None).rows[1]["within_2x"] == 0


def test_the_mean_is_shifted_and_counts_a_run_without_a_proof_as_the_limit():
    runs = [
        run("fpt", 0),
        stopped("fpt", k=2, seconds=3),
        run("brute", 0),
        run("brute", k=2, status="skipped", cost=""),
    ]
    summary = Summary(runs, 15)
    assert [row["mean_seconds"] for row in summary.rows] == [3, None]
    assert "counts as 15 s" in str(summary)
    (line, _) = pictures.solved_over_time(summary.times).axes[0].get_lines()
    assert (line.get_label(), max(line.get_ydata())) == ("fpt: 1 of 2", 1)


def test_one_search_is_one_proof_whatever_its_name_or_seed():
    runs = [run("auto", search="fpt"), run("fpt"), run("fpt", seed=1)]
    summary = Summary(runs, None)
    assert summary.verdicts["not decided"] == 1
    assert summary.notes == ["on 1 instance, fpt is the same search as auto, so it is no second proof"]


def test_seeds_are_held_against_each_other():
    (conflict,) = Summary([run("fpt"), run("fpt", seed=1, cost=4)], None).conflicts
    assert "fpt with seed 0 has the bound 5, above the cost 4 that fpt with seed 1 found" in conflict


def test_back_ends_of_an_old_log_shared_one_root():
    old = {"search": "", "proved_by": "", "cuts": 3, "nodes": 0}
    runs = [run("mip:ortools", **old), run("mip:pulp", **old)]
    assert Summary(runs, None).verdicts["agree"] == 0
    assert Summary([*runs, run("fpt", **old)], None).verdicts["agree"] == 1


def test_a_cut_list_of_failures_gives_its_count():
    runs = [run("fpt", k=k, status="crashed", cost="") for k in range(8)]
    assert "the first 5 of 8 failed runs" in str(Summary(runs, None))
