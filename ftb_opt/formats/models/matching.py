"""Which variable of a model stands for which element.

Modelling languages write the link from A to B as x_('A',_'B'), x(A_B) or x[A,B]. So names are compared by their
words, and the words before those of an element are the *prefix* that a family of variables shares.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ftb_opt.formats.stored.programs import exported_names
from ftb_opt.formats.text.words import composed
from ftb_opt.matroids.base import Matroid
from ftb_opt.problem.instance import Instance
from ftb_opt.support.arrays import without
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted, label_text, quoted

_Words = tuple[str, ...]
_Family = dict[int, list[int]]
"""For each element, the variables that name it."""


def _words(text: Any) -> _Words:
    return tuple(re.findall(r"[^\W\d_]+|\d+", composed(str(text))))


def _spellings(matroid: Matroid) -> Iterator[tuple[_Words, int, bool]]:
    """Each element's label and name, and as a second choice a link's ends in either order."""
    ground, positions = matroid.ground, np.arange(len(matroid))
    ends = list(zip(*matroid.columns_at(positions).values(), strict=True)) or [()] * len(ground)
    for at, (label, pair) in enumerate(zip(ground, ends, strict=True)):
        parts = label if isinstance(label, tuple) else (label,)
        own = [parts, *([(parts[1], parts[0], *parts[2:])] if ground.undirected and len(parts) > 1 else [])]
        own += [(ground.names[label],)] if label in ground.names else []
        for is_own, spellings in ((True, own), (False, [pair, pair[::-1]])):
            for spelling in filter(None, spellings):
                yield _words(text := " ".join(map(str, spelling))), at, is_own
                if not text.isascii():  # Pyomo writes Zürich as Z_rich.
                    yield _words(re.sub(r"[^\0-\x7f]", " ", composed(text))), at, False


def matched_variables(
    instance: Instance, names: Sequence[str], is_binary: Sequence[bool], text: str, prefix: str | None
) -> tuple[dict[int, int], str]:
    """The variable of each element that has one, and a sentence that says how they were found."""
    ground = instance.matroid.ground
    if prefix is None and (exported := exported_names(text, ground)):
        number = {name: at for at, name in enumerate(names)}
        found = {at: number[name] for at, name in enumerate(exported) if name in number}
        return found, "the variables are matched to elements as the comments of this exported model say"
    needed = set(without(np.arange(len(ground)), ground.positions([*instance.installed, *instance.forbidden])).tolist())
    families, unclear = _families(instance.matroid, names)
    if prefix is not None:
        families = {words: family for words, family in families.items() if words == _words(prefix)}
    if not families:
        example = f"such as {label_text(ground[0])}" if len(ground) else "of which there is none"
        subject = f"no variable with the prefix {prefix!r}" if prefix else "no variable"
        raise InputError(f"{subject} is named after an element, {example}; the variables are {quoted(names)}")

    def merit(words: _Words) -> tuple[int, bool]:
        return len(needed & families[words].keys()), all(
            is_binary[at] for each in families[words].values() for at in each
        )

    best, *others = sorted(families, key=merit, reverse=True)
    family = families[best]
    if lacking := sorted(needed - family.keys()):
        if lacking[0] in unclear:
            both = quoted(label_text(ground[at]) for at in (lacking[0], unclear[lacking[0]]))
            raise InputError(f"the elements {both} are spelt alike in the names of variables; give them other ids")
        raise InputError(
            f"{counted(len(lacking), 'element')} cannot be matched to a variable like {_example(family, names)!r}: "
            f"{quoted(label_text(ground[at]) for at in lacking)}; give each one, or --forbid it"
        )
    if rivals := [words for words in others if merit(words) == merit(best)]:
        choices = " or ".join(repr("_".join(words)) for words in (best, *rivals[:5]))
        raise InputError(f"several families of variables are named after the elements; pass --variables with {choices}")
    for at, variables in family.items():
        if len(variables) > 1:
            both = quoted(names[each] for each in variables)
            raise InputError(f"the variables {both} all name {label_text(ground[at])}, which must have just one")
    example = f"{_example(family, names)!r} to {label_text(ground[min(family)])}"
    sentence = f"{counted(len(family), 'variable')} matched by name, such as {example}"
    taken = {variable for (variable,) in family.values()}
    alike = (name for at, name in enumerate(names) if is_binary[at] and at not in taken)
    if stray := [name for name in alike if best and _words(name)[: len(best)] == best]:
        sentence += f"; {quoted(stray)} {'has' if len(stray) == 1 else 'have'} that prefix too, and no element"
    return {at: variable for at, (variable,) in family.items()}, sentence


def _example(family: _Family, names: Sequence[str]) -> str:
    return names[family[min(family)][0]]


def _families(matroid: Matroid, names: Sequence[str]) -> tuple[dict[_Words, _Family], dict[int, int]]:
    """By prefix; and for each element that is spelt like another, that other."""
    by_choice: dict[bool, dict[_Words, set[int]]] = {True: {}, False: {}}
    for words, at, is_own in _spellings(matroid):
        by_choice[is_own].setdefault(words, set()).add(at)
    elements = by_choice[False] | by_choice[True]
    families: dict[_Words, _Family] = {}
    unclear: dict[int, int] = {}
    for variable, words in enumerate(map(_words, names)):
        for cut in range(len(words)):
            if len(named := sorted(elements.get(words[cut:], ()))) == 1:
                families.setdefault(words[:cut], {}).setdefault(named[0], []).append(variable)
            elif named:
                unclear |= dict.fromkeys(named[1:], named[0]) | {named[0]: named[1]}
    return families, unclear
