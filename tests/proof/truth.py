"""Whether the first line of a certificate is true, by brute force from the definition. No code is the checker's."""

import functools
import itertools
import json
from fractions import Fraction

import networkx as nx
import numpy as np

import ftb_opt as ftb
from tests.real_questions import Connecting, RealQuestion, Spanning, Supplying
from tests.reference import Definition

CLAIM = ("elements", "cost", "lower_bound", "names")


def lines_of(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def certified(question, path, **options):
    result = ftb.solve(
        question.matroid, question.k, weights=question.weights, certificate=path, **question.options, **options
    )
    return result, lines_of(path)


def is_true(first_line):
    question = question_of(first_line)
    elements, bound = first_line["elements"], first_line["lower_bound"]
    if bound is None:
        return question.optimum is None and elements is None
    if elements is not None:
        chosen = question.mask(elements)
        cost = sum(question.costs[at] for at in elements)
        if not question.feasible[chosen] or cost != Fraction(first_line["cost"]):
            return False
    return question.optimum is None or question.optimum >= Fraction(bound)


def surviving_sets(question):
    """As rows of zeros and ones. Each has the installed elements."""
    return question.points[question.feasible & (~question.subsets & question.stated("installed") == 0)]


def question_of(first_line):
    return _question(json.dumps({key: value for key, value in first_line.items() if key not in CLAIM}))


@functools.cache
def _question(text):
    stated = json.loads(text)
    ((kind, matroid),) = stated["matroid"].items()
    weights = dict(enumerate(map(Fraction, stated["weights"])))
    units = dict(enumerate(stated["devices"])) if stated.get("devices") is not None else {at: [at] for at in weights}
    held = sorted({part for parts in units.values() for part in parts})
    if kind == "graph" and stated.get("targets") is None:
        links = dict(enumerate(map(tuple, matroid["links"])))
        nodes, own = range(len(matroid["nodes"])), dict(stated.get("survive", ()))
        together = [[*(nodes if stated.get("terminals") is None else stated["terminals"]), *own]]
        if stated.get("terminals") is None and not stated.get("sources"):
            together = nx.connected_components(nx.MultiGraph([links[part] for part in held]))
        pairs = [pair for nodes in together for pair in itertools.combinations(sorted(set(nodes)), 2)]
        job = Connecting(links, nodes, pairs, own)
        if stated.get("sources"):
            job = Supplying(links, nodes, sorted(set(together[0])), stated["sources"], own)
    else:
        job = Spanning(
            _definition(kind, json.dumps(matroid)), held if stated.get("targets") is None else stated["targets"]
        )
    options = stated | {"groups": dict(enumerate(stated.get("groups", ())))}
    options["survive"] = {node: min(k, 30) for node, k in stated.get("survive", ())}
    question = RealQuestion(None, job, units, min(stated["k"], 30), weights, options)
    for variant in stated.get("variants", ()):
        question.feasible &= _question(json.dumps(_in_variant(stated, **variant))).feasible
    return question


def _in_variant(stated, devices, vectors):
    def changed(values, changes):
        return [dict(changes).get(at, value) for at, value in enumerate(values)]

    system = stated["matroid"]["vectors"]
    matroid = {"vectors": system | {"vectors": changed(system["vectors"], vectors)}}
    return stated | {
        "k": 0,
        "scenarios": [],
        "variants": [],
        "devices": changed(stated["devices"], devices),
        "matroid": matroid,
    }


@functools.cache
def _definition(kind, text):
    matroid = json.loads(text)
    if kind == "graph":
        own = ftb.GraphicMatroid(dict(enumerate(map(tuple, matroid["links"]))))
    elif kind == "posts":
        headcounts = dict(enumerate(matroid["headcounts"]))
        own = ftb.TransversalMatroid(dict(enumerate(matroid["workers"])), headcounts=headcounts)
    else:
        axes = sorted({at for vector in matroid["vectors"] for at, _ in vector})
        rows = [[Fraction(dict(vector).get(at, 0)) for at in [*axes, -1]] for vector in matroid["vectors"]]
        own = ftb.LinearMatroid(np.array(rows), **_field(matroid["field"]))
    given = set(matroid.get("given", ()))
    return Definition(own.ground, lambda chosen: own.rank({*chosen, *given}) == len(chosen) + own.rank(given))


def _field(field):
    if field is None:
        return {}
    prime, terms = field["prime"], field["polynomial"]
    polynomial = sum(term * prime**power for power, term in enumerate(terms))
    return {"field": prime ** (len(terms) - 1), "polynomial": polynomial if len(terms) > 2 else None}
