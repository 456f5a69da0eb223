"""`harden`: the best use of a budget."""

from collections.abc import Iterable, Mapping
from typing import Any, Unpack

from ftb_opt.api.hardening.answers import HardeningCurve
from ftb_opt.api.hardening.question import HardeningQuestion
from ftb_opt.api.hardening.search import Search
from ftb_opt.problem.question import Question, listing_keywords
from ftb_opt.support.checks import checked_budget, collection
from ftb_opt.support.deadline import Deadline
from ftb_opt.support.errors import InputError


@listing_keywords
def harden(
    network: Any,
    budget: Any,
    *,
    rates: Mapping[Any, Any] | str | None = None,
    time_limit: float | None = None,
    **question: Unpack[Question],
) -> Any:
    """Find the links to add, at a cost within the budget, that leave the least loss. Of equal plans, the cheapest.

    The loss is a sum over every single failure: a link of the plan that is not safe, a group, a node that can fail, or
    a scenario. Each adds its rate times the demand that it cuts off from all `sources`. `rates` maps links and the
    names of the others to how often they fail, or names an attribute of the links; the default is 1. Without a
    `demand`, each node draws 1. A failed node's own demand is excused. With nothing failed, all demand must be served.

    The answer is a `Hardening`. For a list of budgets it is a `HardeningCurve`, which has one for each. After
    `time_limit` seconds or Ctrl-C, each has the best plan so far and a true bound on the loss.

    >>> from ftb_opt import GraphicMatroid
    >>> mains = GraphicMatroid({"a": ("tank", 1), "b": (1, 2), "long": ("tank", 2), "short": ("tank", 1)})
    >>> plan = harden(mains, 5, weights=[0, 0, 9, 4], installed=["a", "b"], sources=["tank"], demand={1: 10, 2: 3})
    >>> plan.added, plan.loss_before, plan.loss
    (('short',), 16, 3)
    """
    deadline, is_curve = Deadline.of(time_limit), isinstance(budget, Iterable) and not isinstance(budget, str | bytes)
    budgets = collection(budget, "the budgets") if is_curve else [budget]
    if not budgets:
        raise InputError("pass at least one budget")
    amounts = list(map(checked_budget, budgets))
    asked = HardeningQuestion(network, question, rates)
    plans, origin = Search(asked, deadline).run(budgets, amounts), asked.posed.origin()
    plans = [plan._with_origin(origin) for plan in plans]
    return HardeningCurve(tuple(plans)) if is_curve else plans[0]
