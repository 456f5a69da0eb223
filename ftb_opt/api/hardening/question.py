"""What `harden` is asked, and the loss of a plan by the definition."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, cast

import numpy as np

from ftb_opt.api.pipeline.losses import SetLosses
from ftb_opt.api.pipeline.posing import bare_matroid, pose_weighted, reusable, stated
from ftb_opt.api.pipeline.unlisted import is_unlisted
from ftb_opt.formats.stating.assemble import as_number
from ftb_opt.formats.stating.node_roles import faulty_demand
from ftb_opt.matroids.oracle import as_matroid
from ftb_opt.problem.exposure import Rates
from ftb_opt.problem.oracle.critical import MinimalFailures
from ftb_opt.problem.outages import NO_RISKS, Failure
from ftb_opt.problem.question import DEFAULTS, Question
from ftb_opt.problem.weights import Number, Weights, in_units, parse_amounts
from ftb_opt.structures import presenter_of
from ftb_opt.support.arrays import Ints, as_ints, join, without
from ftb_opt.support.errors import InputError, warn
from ftb_opt.support.text import counted, label_text, quoted

_OF_OTHER_QUESTIONS = ("terminals", "survive", "targets", "best_effort")


class HardeningQuestion:
    """The `standing` links are installed or required. The nodes with demand are the terminals of what is `posed`."""

    def __init__(self, network: Any, keywords: Question, rates: Mapping[Any, Any] | str | None) -> None:
        if is_unlisted(network):
            raise bare_matroid(network).refusal("hardening")
        question: Any = reusable(stated(network, keywords))
        words = presenter_of(as_matroid(bare_matroid(network)))
        if not words.has_routes:
            raise InputError("harden applies only to a network of single links")
        for name in _OF_OTHER_QUESTIONS:
            if question[name] is not DEFAULTS[name] and name in keywords:
                raise InputError(f"harden takes no {name}: it weighs the demand of every node against a budget")
            if question[name] is not DEFAULTS[name]:
                warn(f"harden does not use the file's {name}")
            question[name] = DEFAULTS[name]
        if question["sources"] is None:
            raise InputError("harden needs sources, from which a failure cuts demand off; --sources names them")
        if question["demand"] is None and (fault := faulty_demand(network)):
            raise InputError(f"harden needs the demand; {fault}")
        if question["demand"] is None:
            question["demand"] = dict.fromkeys(words.nodes, 1)
        self.network, self.keywords = network, question
        self.posed = posed = pose_weighted(network, 0, question)
        self.demand = cast(Weights, posed.whole.job.node_demand())
        if not self.demand.units.all():
            question["terminals"] = [words.nodes[node] for node in np.flatnonzero(self.demand.units).tolist()]
            self.posed = posed = pose_weighted(network, 0, question)
        self.standing = np.union1d(posed.installed, posed.required)
        self.candidates = without(posed.allowed, self.standing)
        weights = (
            np.ones(posed.whole.size, dtype=np.int64) if posed.ruler.weights is None else posed.ruler.weights.copy()
        )
        weights[join([posed.installed, posed.forbidden])] = 0
        self.prices, self.rate_units = in_units(weights), self._rates(rates)
        ends = np.cumsum([posed.whole.size, len(posed.whole.risks)])
        self.rates = Rates(*np.split(self.rate_units.units, ends))

    def _other_failures(self) -> list[tuple[str, Any]]:
        """The kind and the name of each that follows the links in the list of rates."""
        return [
            *(("group", name) for name in self.posed.groups),
            *(("node", label) for label, _ in self.posed.nodes),
            *(("scenario", outage.scenario) for outage in self.posed.whole.scenarios),
        ]

    def _rates(self, given: Mapping[Any, Any] | str | None) -> Weights:
        """Those of the links, the risks and the scenarios, in one list."""
        posed, size = self.posed, self.posed.whole.size
        others = self._other_failures()
        if given is None:
            return Weights(np.ones(size + len(others), dtype=np.int64))
        if isinstance(given, str):
            if given not in posed.ground.attributes:
                raise InputError(f"no link has an attribute {given!r} to use as its rate")
            cells = zip(posed.ground, posed.ground.attributes[given], strict=True)
            given = {label: as_number(cell) for label, cell in cells if cell is not None and cell != ""}
        if not hasattr(given, "items"):
            raise InputError(f"rates must map links, groups and nodes to numbers, not be a {type(given).__name__}")
        named: dict[Any, list[int]] = {}
        for at, (_, name) in enumerate(others, size):
            named.setdefault(name, []).append(at)
        for at, (label, shown) in enumerate(posed.nodes, size + len(posed.groups)):
            if shown != label_text(label):  # The file has a name for it.
                named.setdefault(shown, []).append(at)
        nodes, keys = set(posed.words.nodes), dict[int, Any]()
        values: list[Any] = [1] * (size + len(others))
        lasting = []
        for key, value in given.items():
            places = [*([] if (link := posed.ground.find(key)) is None else [link]), *named.get(key, ())]
            if len(places) > 1:
                both = " and a ".join("link" if at < size else others[at - size][0] for at in places)
                raise InputError(f"{key!r} in rates names both a {both}; rename one of them")
            if places:
                keys[places[0]], values[places[0]] = key, value
            elif key in nodes:
                parse_amounts([value], lambda _: f"the rate of {key!r}")  # noqa: B023
                lasting.append(key)
            else:
                raise InputError(f"unknown link, group, node or scenario {key!r} in rates")
        if lasting:
            words = f"rates are not used for {counted(len(lasting), 'node')} that cannot fail: {quoted(lasting)}"
            warn(f"{words}; --node-failures lets nodes fail")
        return parse_amounts(values, lambda at: f"the rate of {keys[at]!r}")

    def unusual_rates(self) -> list[tuple[str, Number]]:
        """Each failure whose rate is not 1, in words, and that rate."""
        posed, rates, others = self.posed, self.rate_units, self._other_failures()

        def words(at: int) -> str:
            if at < posed.whole.size:
                return f"link {posed.words.element(posed.ground[at])}"
            kind, name = others[at - posed.whole.size]
            return f"site {posed.words.lost_name(name)}" if kind == "node" else f"{kind} {label_text(name)}"

        return [(words(at), rate) for at, rate in enumerate(map(rates.value, rates.units.tolist())) if rate != 1]

    @property
    def has_exact_losses(self) -> bool:
        return float not in (self.demand.kind, self.rate_units.kind)

    def cost(self, added: Ints) -> Number:
        return self.prices.total(self.prices.units[added])

    def unserved(self, links: Ints) -> str | None:
        """What these links leave without a source while nothing fails."""
        loss = self.posed.loss(self.posed.reduction.apply(links))
        return loss.words if loss.extent else None

    def loss(self, links: Ints) -> Number:
        """Of links that serve all demand. It is worked out as an audit does, apart from any search for a plan."""
        posed, rates = self.posed, self.rates
        problem, selection = posed.problem, posed.reduction.apply(links)
        losses = SetLosses(posed, selection)
        terms: list[tuple[Any, Any]] = []  # Each a rate and a demand.
        alone = MinimalFailures(replace(problem, risks=NO_RISKS, scenarios=()), selection)
        if lone := alone.at_once():
            bridges = posed.allowed[lone[0]]
            terms += zip(rates.elements[bridges].tolist(), losses.demands(lone[0]), strict=True)
        for risk in problem.job.suspect_risks(problem, selection).tolist() if len(problem.risks) else ():
            outage = problem.risks.outage(1, (risk,))
            terms.append((rates.risks.item(risk), losses(Failure(outage.lost, outage)).demand))
        for rate, outage in zip(rates.scenarios.tolist(), posed.whole.scenarios, strict=True):
            terms.append((rate, losses(Failure(posed.reduction.apply(outage.lost), outage)).demand))
        total = sum((Fraction(rate) * Fraction(demand) for rate, demand in terms), Fraction(0))
        return self.as_loss(total * self.rate_units.unit)

    def as_loss(self, exact: Fraction) -> Number:
        """In the kind of number that the demand and the rates are."""
        kinds = {self.demand.kind, self.rate_units.kind} - {int}
        kind = float if float in kinds else kinds.pop() if len(kinds) == 1 else Fraction if kinds else int
        return Weights(as_ints(), exact, kind).value(1)
