"""GML graphs, parsed by networkx."""

import re
from collections import Counter

from ftb_opt.formats.graphs.network import from_networkx
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.problem.instance import Instance
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import counted

_TOKEN = re.compile(
    r'"[^"]*"|#[^\n]*|\bgraph\s*\[|\b(?:key|source|target)\b|[\[\]]|(?<![\w.])([0-9]+)([eE][+-]?[0-9]+)\b'
)


def read(source: Source) -> Instance:
    import networkx as nx

    depth, words = 0, Counter[str]()

    def mend(token: re.Match[str]) -> str:
        # networkx refuses parallel links unless the file declares a multigraph and gives them distinct keys.
        nonlocal depth
        text = token[0]
        words[text] += 1
        if token[1]:  # It would take 2e-05 for the number 2 and a key e.
            return f"{token[1]}.0{token[2]}"
        if text[0] not in '"#':
            depth = within_limit(depth + text.endswith("[") - (text == "]"), "levels of nesting")
        return {"key": "Key"}.get(text, text + " multigraph 1 " if text.startswith("graph") else text)

    text = _TOKEN.sub(mend, source.text)
    try:
        graph = nx.parse_gml(text, label=None)
    except (nx.NetworkXError, ValueError, TypeError, AttributeError, IndexError) as error:
        raise InputError(f"is not valid GML: {str(error)[:200]}") from None
    if (stray := min(words["source"], words["target"]) - len(graph.edges)) > 0:
        source.notes.append(f"left out: {counted(stray, 'list')} with a source and a target, but no edge of the graph")
    return from_networkx(source, graph)
