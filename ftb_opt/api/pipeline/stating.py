"""A question as the first line of a certificate states it."""

from typing import Any

import numpy as np

from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.api.pipeline.posing import bare_matroid, pose_weighted
from ftb_opt.api.pipeline.unlisted import is_unlisted
from ftb_opt.problem.question import Question, Shape, options_of
from ftb_opt.proof.checker import split_claim
from ftb_opt.proof.statement import exact_number, is_made_of_devices, stated_job
from ftb_opt.support.text import exact_label_text, printable


def check_listed(source: Any) -> None:
    if is_unlisted(source):
        raise bare_matroid(source).refusal("a certificate")


def stated_question(posed: Posed) -> dict[str, Any]:
    """Options that the question does not use are left out. Links that go by their ends need no `names`."""
    whole, ground = posed.whole, posed.ground
    job = stated_job(whole, is_made_of_devices(posed.matroid), has_terminals=not posed.keeps_all)
    weights = posed.weights.units.tolist()
    if posed.weights.unit != 1 or posed.weights.squeezed or not whole.has_exact_costs:
        exact = {units: exact_number(posed.weights.exact(units)) for units in set(weights)}
        weights = [exact[units] for units in weights]
    options = {
        "safe": np.flatnonzero(whole.safe).tolist(),
        "installed": sorted(posed.installed.tolist()),
        "required": sorted(posed.required.tolist()),
        "forbidden": sorted(posed.forbidden.tolist()),
        "groups": whole.risks.lost.lists()[: whole.risks.group_count],
        "scenarios": [sorted(outage.lost.tolist()) for outage in whole.scenarios if outage.variant is None],
        "best_effort": not whole.keeps_full_rank,
    }
    used: dict[str, Any] = {name: value for name, value in options.items() if value}
    for name, most, risks in zip(options_of(Shape.COUNT), whole.risks.most, (posed.groups, posed.nodes), strict=True):
        if most < len(risks):
            used[name] = most
    names = None if ground.undirected else list(map(exact_label_text, ground))
    return {"k": posed.k, **job, "weights": weights, **used, "names": names}


def difference(first_line: dict[str, Any], source: Any, k: int | None, question: Question) -> str | None:
    """The first place where a certificate's question differs from a user's."""
    check_listed(source)
    stated = dict(first_line)
    split_claim(stated)
    if k is None and getattr(source, "k", None) is None:
        k = stated["k"]
    own = stated_question(pose_weighted(source, k, question))
    if own["names"] and first_line["names"]:
        stated["names"] = first_line["names"]
    else:
        del own["names"]
    return _difference(stated, own, "")


def _difference(stated: Any, own: Any, place: str) -> str | None:
    if stated == own:
        return None
    if isinstance(stated, dict) and isinstance(own, dict):
        key = next(key for key in own | stated if key not in own or key not in stated or stated[key] != own[key])
        return _difference(stated.get(key), own.get(key), f"{place}.{key}".lstrip("."))
    if isinstance(stated, list) and isinstance(own, list) and len(stated) == len(own):
        at = next(at for at in range(len(own)) if stated[at] != own[at])
        return _difference(stated[at], own[at], f"{place}[{at}]")
    return printable(f"its question has {_shown(stated)} for {place}, where the instance has {_shown(own)}")


def _shown(value: Any) -> str:
    if isinstance(value, list | dict):
        return f"a list of {len(value):,}"
    return "nothing" if value is None else str(value)
