"""What the report says."""

import hashlib
import re
from dataclasses import replace
from functools import partial

import networkx as nx
import pulp
import pytest

import ftb_opt as ftb
from ftb_opt.reports.page import atlas, lists, map as frame, subject
from tests.data import DATA, ROOT, needs_data
from tests.reports.reading import Report
from tests.samples import CLASSES, sample

pytestmark = pytest.mark.filterwarnings("ignore::ftb_opt.ModelWarning")
RING, LOLLIPOP = ftb.GraphicMatroid(nx.cycle_graph(4)), ftb.GraphicMatroid(nx.lollipop_graph(3, 2))
NO_WELDER = ftb.TransversalMatroid({"Ann": ["desk"], "Bo": ["desk"]}, headcounts={"welding": 1})
STOPPED = {"status": ftb.Status.FEASIBLE, "limit": ftb.Limit.TIME, "lower_bound": 3, "proved_by": None}
DUCT = {"scenarios": {"duct": [(0, 1), (2, 3)]}}


def model(name, **options):
    return ftb.read(ROOT / "models" / name, **options)


@pytest.mark.parametrize(("matroid", "k", "question", "mood", "lead"), [
    (RING, 1, {}, "good", "is done: 4 links can keep every node connected after any single failure."),
    (RING, 0, {"installed": [(0, 1)], "weights": [0, 1000.5, 2000, 9000]}, "good",
     "is done: the 1 installed link and 2 more, at a cost of 3,000.50, can keep every node connected while"),
    (RING, 2, {}, "bad", "cannot be done: no plan can keep every node connected after any 2 failures."),
    (RING, 0, DUCT, "bad", "cannot be done: no plan can keep every node connected after any one scenario."),
    (LOLLIPOP, 1, {"best_effort": True}, "open", "is done only in part: 2 failures cannot be protected against"),
    (LOLLIPOP, 2, {"best_effort": True}, "open", "is done only in part: at least"),
    (NO_WELDER, 1, {}, "bad", "is not done: nobody can fill 'welding'"),
    (NO_WELDER, 2, {"best_effort": True}, "bad", "is not done: nobody can fill 'welding'"),
])  # fmt: skip
def test_the_top_of_a_result(matroid, k, question, mood, lead, report):
    page = report(ftb.solve(matroid, k, **question), matroid, **question)
    assert (page.mood, page.lead[: len(lead) + 8]) == (mood, f"The job {lead}")


@pytest.mark.parametrize(("matroid", "elements", "question", "mood", "lead"), [
    (RING, None, {}, "good", "is done: the 4 links can keep every node connected after any single failure."),
    (RING, None, {"safe": RING.ground}, "good", "is done: the 4 links can keep every node connected after any number"),
    (LOLLIPOP, None, {}, "open", "is done only while nothing fails: the 5 links can keep every node connected, but 2 "),
    (LOLLIPOP, None, {"best_effort": True}, "open", "is done only in part: at least 2 failures cannot be protected"),
    (RING, [(0, 1)], {}, "bad", "is not done: with nothing lost, the set cuts off 2 nodes"),
    (RING, None, DUCT, "bad", "is not done: losing links 0–1, 2–3 (scenario 'duct') cuts off"),
    (RING, None, {"survive": {0: 2, 2: 2}}, "bad", "is not done: losing links"),
    (NO_WELDER, None, {}, "bad", "is not done: nobody can fill 'welding'"),
])  # fmt: skip
def test_the_top_of_an_audit(matroid, elements, question, mood, lead, report):
    page = report(ftb.audit(matroid, elements, **question), matroid, **question)
    assert (page.mood, page.lead[: len(lead) + 8]) == (mood, f"The job {lead}")


def test_searches_that_were_stopped_claim_no_more_than_they_found(report):
    page = report(replace(ftb.solve(RING, 1), **STOPPED), RING)
    assert (page.mood, "perhaps not at the lowest cost" in page.lead) == ("open", True)
    assert ("none costs less than 3" in page.top, "is proven" in page.for_everyone) == (True, False)
    for answer in (ftb.solve(RING, 1, time_limit=0), ftb.audit(RING, time_limit=0)):
        page = report(answer, RING)
        assert (page.mood, page.lead.startswith("It is not known whether")) == ("open", True)
    page = report(ftb.solve(RING, 1), RING, time_limit=0)
    assert (page.mood, "was stopped early" in page.sections["weak-spots"]) == ("good", True)
    assert "not decided" not in page.for_everyone


def test_an_audit_that_is_not_green_never_says_that_the_set_does_the_job(report):
    for question in (DUCT, {"survive": {0: 2, 2: 2}}):
        assert "does the job" not in report(ftb.audit(RING, **question), RING, **question).top
    page = report(replace(ftb.audit(RING), k=0, upper_bound=None, weak_spots=(), limit=ftb.Limit.TIME), RING)
    assert (page.mood, "while nothing fails, but not all of its weak spots are known" in page.lead) == ("open", True)


def test_best_effort_with_own_ks_does_not_count_a_part_as_the_whole(report):
    question = {"survive": {0: 2, 2: 2}, "best_effort": True}
    result = ftb.solve(RING, 0, **question)
    assert len(result.unprotected) < len(ftb.audit(RING, survive=question["survive"]).weak_spots)
    page = report(result, RING, **question)
    assert ("at least" in str(result), "at least" in page.lead) == (True, True)
    assert "only some larger ones" in page.sections["weak-spots"]


def test_a_list_of_weak_spots_says_how_deep_it_goes(report):
    question = {"scenarios": {"duct": [(0, 1), (0, 2)]}}
    for k, count in ((0, 1), (1, 1 + 2), (2, 1 + 2 + 3), (3, 1 + 2 + 3)):
        page = report(ftb.solve(LOLLIPOP, k, **question), LOLLIPOP, **question)
        assert len(page.rows("Failures that no plan survives")) == count
        assert ("No more than 2 failures at a time are listed" in page.sections["weak-spots"]) == (k == 3)
    assert "Only scenarios are listed" in report(ftb.audit(LOLLIPOP, **question), LOLLIPOP, **question).for_everyone
    assert "No more than 1 failure at a time" in report(ftb.audit(LOLLIPOP), LOLLIPOP).for_everyone


def test_an_infeasible_page_never_says_that_the_job_is_done(report):
    page = report(ftb.solve(LOLLIPOP, 1), LOLLIPOP)
    assert "losing link 2–3 cuts off 2 nodes" in page.top  # The worst, which the solve need not have found.
    assert not re.search("does the job|is done|[Tt]he plan", page.for_everyone)
    assert (len(page.rows("Failures that no plan survives")), "purchase" in page.sections) == (2, False)
    assert "survive is any 1 failure" in report(ftb.solve(RING, 3), RING).sections["weak-spots"]


@pytest.mark.parametrize(("most", "mood", "words"), [(4, "good", "objective is 6,000"), (3, "bad", "the model allows")])
def test_the_answer_of_a_model(most, mood, words, report):
    program = pulp.LpProblem("ring")
    x = [program.add_variable(f"x{at}", cat="Binary") for at in range(4)]
    program += 1500 * pulp.lpSum(x)
    program += pulp.lpSum(x) <= most
    page = report(ftb.solve_model(program, ftb.FaultTolerant(x, RING, 1)), RING)
    assert (page.mood, words in page.top, "proof" in page.sections) == (mood, True, False)


@pytest.mark.parametrize(("name", "options", "words"), [
    ("pmu.m", {"kind": "pmu"}, ["7 units can observe every bus", "Unit at bus", "10 buses", "bus unobserved"]),
    ("shift.csv", {}, ["can fill every post", "workers", "in reserve"]),
    ("ward.csv", {}, ["in every shift", "Who stands where", "Who moves"]),
    ("stripe.csv", {"field": 256}, ["can recover every data block", "14 blocks for 6 data blocks", "rack A"]),
    ("sensors.csv", {}, ["can determine every state", "13 measurements for 4 states"]),
    ("backbone.csv", {}, ["can keep every node connected", "any one scenario", "Links that never fail"]),
])  # fmt: skip
def test_a_page_speaks_the_language_of_its_job(name, options, words, report):
    instance = model(name, **options)
    pages = [
        report(answer, instance) for answer in (ftb.solve(instance, 1), ftb.audit(instance), ftb.solve(instance, 9))
    ]
    assert [each for each in words if each not in pages[0].for_everyone] == []
    for page in pages:
        assert not re.search(
            r"(?i)\b(transversal|rank|matroid|vectors?|GF|mip|oracle|device)\b|--most", page.for_everyone
        )
        assert (list(page.sections)[-1], "rank" in page.sections["specialists"]) == ("specialists", True)


def test_a_code_too_long_to_name_its_losses_says_no_rank(report):
    code = ftb.LinearMatroid([[int(row == column) for column in range(160)] for row in range(159)], field=2)
    page = report(ftb.audit(code), code)
    assert ("with 159 independent blocks of the 160" in page.lead, "rank" in page.for_everyone) == (True, False)


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("best_effort", [False, True])
def test_every_kind_of_job_has_a_page(kind, best_effort, report):
    matroid = sample(kind, 1)[0]
    result = ftb.solve(matroid, 1, best_effort=best_effort)
    is_done = result.status == "optimal" and not result.shortfall and not result.unprotected
    assert (report(result, matroid, best_effort=best_effort).mood == "good") == is_done


def test_what_cannot_be_protected_is_listed_whole_and_the_worst_first(report):
    chain = ftb.GraphicMatroid(nx.path_graph(301))
    page = report(ftb.solve(chain, 1, best_effort=True), chain, best_effort=True)
    rows = page.rows("Failures that cannot be protected")
    counts = [int(re.search(r"cuts off (\d+)", words)[1]) for _, words in rows]
    assert counts == sorted((min(at, 301 - at) for at in range(1, 301)), reverse=True)
    assert rows[0][1].endswith(" and 50 more.")
    (words,) = [words for _, words in rows if "link 29–30 " in words]
    assert sorted(map(int, re.findall(r"\d+", words.partition(": ")[2].replace("and 18 more", "")))) == list(range(30))


@needs_data
def test_colt_under_best_effort(report):
    colt, question = ftb.read(DATA / "topology-zoo/Colt.gml"), {"best_effort": True, "node_failures": True}
    result = ftb.solve(colt, 1, **question)
    rows = report(result, colt, **question).rows("Failures that cannot be protected")
    assert (len(rows), rows[0][1][:35]) == (len(result.unprotected), "Losing site Milan cuts off 31 nodes")


def test_a_list_or_a_map_that_is_cut_says_so(report, monkeypatch):
    monkeypatch.setattr(subject, "_MOST_LARGER_SPOTS", 5)
    monkeypatch.setattr(lists, "MOST_ITEMS", 3)
    for module in (atlas, frame):
        monkeypatch.setattr(module, "MOST_DRAWN", 3)
    page = report(ftb.solve(RING, 1), RING)
    assert "ended at 5; there are more" in page.sections["weak-spots"]
    assert ("Of the 4, the first 3" in page.sections["purchase"], len(page.rows("The chosen"))) == (True, 3)
    assert "There is none, since 4 links are over 3" in page.sections["what-if"]


def test_the_bill_has_cents_and_the_dearest_first(report):
    priced = ftb.Instance(RING, dict(zip(RING.ground, [12345.67, 1000000, 0.1, 250.2], strict=True)), unit="EUR")
    page = report(ftb.solve(priced, 1), priced)
    assert [row[2] for row in page.rows("The chosen")] == [
        "1,000,000.00 EUR",
        "12,345.67 EUR",
        "250.20 EUR",
        "0.10 EUR",
    ]
    assert ("Total 1,012,595.97 EUR" in page.sections["purchase"], "1,012,595.97 EUR" in page.lead) == (True, True)


def test_amounts_in_sentences_are_written_as_prices(report, file):
    triangle = ftb.read(file("a.csv", "from,to,cost (EUR)\nA,B,1234567.89\nB,C,1000\nC,A,2000.5\n"))
    assert (
        "of cost 1,000 EUR, leaves a way round of cost 1,236,568.39 EUR"
        in report(ftb.solve(triangle, 1), triangle).sections["detour"]
    )
    question = {"sources": [0], "demand": {4: 12000}}
    page = report(ftb.audit(LOLLIPOP, **question), LOLLIPOP, **question)
    assert ("a demand of 12,000" in page.top, "12000" in page.for_everyone) == (True, False)


def test_sources_demand_own_ks_and_the_detour(report):
    water, survive = model("water.geojson"), {"Hospital": 2, "Farm": 0}
    result = ftb.solve(water, 1, survive=survive)
    page = report(result, water, survive=survive)
    sites = page.rows("Sites")
    assert [row[:2] for row in sites[:2]] == [["Works", "source"], ["Tower", "source"]]
    assert [sites[2], sites[3], sites[-1]] == [
        ["Hospital", "site", "2", "300"],
        ["Market", "site", "1", "220"],
        ["Farm", "site", "0", "15"],
    ]
    spots = ftb.audit(water, result, survive=survive).weak_spots
    assert [row[2] for row in page.rows("Failures that break")] == [f"{spot.demand:,}" for spot in spots] != []
    assert result.worst_detour.description[1:] in page.sections["detour"]
    assert re.search("It runs . → . → . → .", report(ftb.audit(RING), RING).sections["detour"])


def test_a_rota_says_who_moves_for_every_absence(report, file):
    rows = [f"W{at},{'early;late' if at > 13 else ('early', 'late')[at % 2]},1" for at in range(15)]
    rota = ftb.read(file("rota.csv", "\n".join(["name,shift,desk", *rows, "needed,all,7"])))
    page = report(ftb.solve(rota, 1), rota)
    assert [row[0] for row in page.rows("Rota")][:2] == ["early", "late"]
    assert len(page.rows("If one is absent")) == 14


def test_the_curve_of_budgets(run, tmp_path):
    flags = "--budget", 200000, 0, 400000, "--report", tmp_path / "plan.html"
    assert run("harden", ROOT / "models/water.geojson", *flags)[0] == 0
    page = Report(tmp_path / "plan.html")
    assert (page.mood, page.lead.partition(": ")[2]) == (
        "open",
        "a budget of 400,000 EUR buys 1 link for 340,000 EUR, which leaves a loss of 415 instead of 950.",
    )
    assert page.rows("The best plan") == [
        ["0", "0", "950", "nothing"],
        ["200,000", "165,000", "545", "Hospital–Church"],
        ["400,000", "340,000", "415", "Orchard–Bridge"],
    ]
    assert sum(int(row[2]) for row in page.rows("Failures that break")) == 415
    heights = [float(point.get("cy")) for point in page.main.iterfind(".//circle[@class='proven']")]
    assert (heights[1] - heights[0]) / (heights[2] - heights[0]) == pytest.approx((950 - 545) / (950 - 415), abs=0.01)


@pytest.mark.parametrize(("budget", "mood", "words"), [
    (10, "bad", "To serve all demand, with what is required, costs 2,500."),
    (float("inf"), "good", "an unlimited budget buys 4 links"),
    ([10, 20], "bad", "on a budget of 20."),
    ([10, 2500, float("inf")], "good", "a loss of 0"),
])  # fmt: skip
def test_budgets_from_too_small_to_unlimited(budget, mood, words, report):
    question = {"sources": [0], "demand": {1: 5}, "weights": [2500, 2500, 2500, 2500]}
    page = report(ftb.harden(RING, budget, **question), RING, **question)
    assert (page.mood, words in page.top) == (mood, True)


def test_the_rates_of_a_hardening(run, report, tmp_path):
    flags = "--budget", 400000, "--rate", 0, "Market-Mill", "--rate", 2.5, "Mill-Harbour"
    assert run("harden", ROOT / "models/water.geojson", *flags, "--report", tmp_path / "plan.html")[0] == 0
    page = Report(tmp_path / "plan.html")
    assert page.rows("Rates") == [["link Mill–Harbour", "2.50"], ["link Market–Mill", "0"]]
    assert "leaves out 1 failure with a rate of 0" in page.top
    question = {"sources": [0], "node_failures": [3], "groups": {"duct": [(2, 3)]}, "rates": {3: 4, "duct": 7}}
    page = report(ftb.harden(LOLLIPOP, 9, **question), LOLLIPOP, **question)
    assert page.rows("Rates") == [["group duct", "7"], ["site 3", "4"]]


def test_a_sweep_that_ends_with_a_plan_for_any_number_of_failures(report):
    assert "after any number of failures" in report(ftb.sweep(RING, safe=RING.ground), RING, safe=RING.ground).lead


def test_the_curve_of_a_sweep(run, report, tmp_path):
    flags = "--field", 256, "--budget", 100, "--certificate", tmp_path / "p.proof", "--report", tmp_path / "plan.html"
    assert run("sweep", ROOT / "models/racks.csv", *flags)[0] == 0
    page = Report(tmp_path / "plan.html")
    assert ("after any 2 failures" in page.lead, "ftb-opt check p-k2.proof" in page.sections["proof"]) == (True, True)
    assert [row[1] for row in page.rows("The cheapest plan")] == ["40", "63", "84", "126"]
    assert page.rows("The cheapest plan")[-1][2].endswith("over the budget")
    assert report(ftb.sweep(RING), RING).rows("The cheapest plan")[-1] == ["2", "–", "no plan survives so many"]
    assert report(ftb.sweep(RING, budget=1), RING).mood == "bad"


@pytest.mark.parametrize(("k", "claim"), [(1, "survives costs less than 152."), (5, "no plan does the job")])
def test_the_page_says_how_to_check_its_certificate(k, claim, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run("solve", ROOT / "models/backbone.csv", "-k", k, "--certificate", "my plan.proof.gz", "--report", "plan.html")
    words = Report(tmp_path / "plan.html").sections["proof"]
    assert (claim in words, "ftb-opt check 'my plan.proof.gz'" in words) == (True, True)
    assert hashlib.sha256((tmp_path / "my plan.proof.gz").read_bytes()).hexdigest() in words
    assert run("check", "my plan.proof.gz")[0] == 0


def test_a_certificate_must_be_that_of_the_result(report, file, tmp_path):
    path = tmp_path / "plan.proof"
    result = ftb.solve(RING, 0, certificate=path)
    assert "None goes with this page" in report(result, RING).sections["proof"]
    other = replace(result, elements=tuple(RING.ground[1:] if RING.ground[0] in result.elements else RING.ground[:3]))
    for answer, given, fault in [
        (ftb.solve(RING, 1), path, "its question has 0 for k"),
        (other, path, "it has another answer"),
        (result, file("notes.txt", "hello"), "is no certificate"),
        (result, tmp_path / "gone.proof", "cannot be read"),
        (ftb.audit(RING), path, "only the result of solve or sweep"),
    ]:
        with pytest.raises(ftb.InputError, match=fault):
            report(answer, RING, certificate=given)
    result = ftb.solve(RING, 1, certificate=tmp_path / "plan.vipr")
    assert "viprchk plan.vipr" in report(result, RING, certificate=tmp_path / "plan.vipr").sections["proof"]


@pytest.mark.parametrize(
    "keywords, fault", [({"weights": None}, "its set costs"), ({"terminals": ["Kiel"]}, "losing link")]
)
def test_the_answer_to_another_question_is_refused(keywords, fault, tmp_path):
    network = model("growth.gml", new_links="all", metric="great-circle")
    result = ftb.solve(network, 1, **keywords)
    assert result.unit == ("" if "weights" in keywords else "km")
    with pytest.raises(ftb.InputError, match=f"not one of this question, since {fault}"):
        ftb.write_report(result, tmp_path / "plan.html", network)
    ftb.write_report(result, tmp_path / "plan.html", network, **keywords)
    ftb.write_result(result, tmp_path / "plan.xlsx", network.matroid)
    with pytest.raises(ftb.InputError, match="expected the answer of solve, audit, sweep or harden, not tuple"):
        ftb.write_report(result.elements, tmp_path / "plan.html", network)


BOW_TIE = ftb.GraphicMatroid(nx.windmill_graph(2, 3))


@pytest.mark.parametrize(("matroid", "ask", "asked", "other", "fault"), [
    (LOLLIPOP, ftb.audit, {"terminals": [0, 1]}, {}, "here its set does the job, but one failure"),
    (BOW_TIE, ftb.audit, {}, {"node_failures": True}, "here its set does the job, but one failure"),
    (LOLLIPOP, ftb.audit, {}, {"node_failures": True}, "other single failures"),
    (RING, ftb.audit, DUCT, {}, "here its set survives any 1"),
    (BOW_TIE, partial(ftb.solve, k=1), {"node_failures": True}, {}, "here the set of all that may be bought survives"),
    (RING, partial(ftb.harden, budget=4), {"sources": [0]}, {"sources": [0], **DUCT}, "its plan loses 2 here, not 0"),
    (LOLLIPOP, partial(ftb.harden, budget=5), {"sources": [0], "rates": {(3, 4): 2}}, {"sources": [0]}, "its plan"),
])  # fmt: skip
def test_so_is_any_other_answer(matroid, ask, asked, other, fault, report):
    answer = ask(matroid, **asked)
    report(answer, matroid, **asked)
    with pytest.raises(ftb.InputError, match=f"not one of this question, since {fault}"):
        report(answer, matroid, **other)


def test_an_audit_of_a_set_with_a_forbidden_element(report):
    question = {"forbidden": [(0, 1)]}
    page = report(ftb.audit(RING, RING.ground, **question), RING, **question)
    assert (page.mood, "forbidden" in page.lead) == ("bad", True)
