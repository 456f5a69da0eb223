"""KONECT edge lists, whose first line says what they are."""

from ftb_opt.errors import InputError
from ftb_opt.formats.assemble import assemble
from ftb_opt.formats.instance import Instance
from ftb_opt.formats.network import Network
from ftb_opt.formats.numbers import integer, number
from ftb_opt.formats.source import Source
from ftb_opt.matroids.transversal import TransversalMatroid


def read(source: Source) -> Instance:
    heading = source.text[:100].lstrip("% \n").split()[:2]
    network = Network(source)
    for line_number, words in source.lines():
        if not words[0].startswith("%"):
            place = f"line {line_number}"
            if len(words) < 2:
                raise InputError(f"{place}: expected two node numbers")
            ends = [integer(word, place) for word in words[:2]]
            for node in ends:
                network.nodes.setdefault(node, len(network.nodes))
            weighted = len(words) > 2 and "unweighted" not in heading
            network.add_link(ends, {"weight": number(words[2], place)} if weighted else {}, place)
    if "bip" not in heading:
        if "asym" in heading:
            network.accept_arcs()
        return network.instance()
    posts: dict[int, list[int]] = {}
    for worker, post in network.links:
        posts.setdefault(worker, []).append(post)
    source.notes.append("the first column is taken as the elements, and the second as the posts they can hold")
    return assemble(source, TransversalMatroid(posts))
