"""The longest way round that one lost link forces on a plan."""

import itertools

from ftb_opt.api.pipeline.posed import Posed
from ftb_opt.problem.result import Detour
from ftb_opt.problem.solve.structure import Structure
from ftb_opt.support.arrays import Ints
from ftb_opt.support.deadline import Deadline

_SECONDS = 0.25


def worst_detour(posed: Posed, selection: Ints) -> Detour | None:
    """Each link can take a search of the whole plan, so this ends after a while, and then says so."""
    if not (posed.words.has_routes and posed.problem.k):
        return None
    lengths, deadline = posed.ruler.measure(posed.allowed[selection], posed.installed), Deadline(_SECONDS)
    longer = Structure.of(posed.problem).longest_detours(selection, lengths.values)
    if not (found := list(itertools.islice(longer, 1))):
        return None
    with deadline.stopping():
        for each in longer:
            found.append(each)
    place, around = found[-1]
    (link,), own = posed.labels(selection[place, None]), float(lengths.values[place])
    words = f"losing link {posed.words.element(link)}" + f", of {lengths.words(own)}," * bool(lengths.measure)
    words += f" leaves a way round of {lengths.words(around)}"
    if (sources := posed.whole.job.source_nodes()) is not None and len(sources) > 1:
        words += ", with all sources taken as one place"
    if deadline.limit:
        words += "; not all links were tried, so there may be a longer one"
    return Detour(link, own, around, words)
