"""What the questions about meters and about units both take from a case."""

from collections.abc import Sequence

from ftb_opt.formats.grids.matpower import Branch, Case, Link
from ftb_opt.formats.text.source import Source
from ftb_opt.support.arrays import Ints, as_ints
from ftb_opt.support.errors import InputError
from ftb_opt.support.text import some


def ends_of(links: Sequence[Branch | Link]) -> tuple[Ints, Ints]:
    return as_ints([link.tail for link in links]), as_ints([link.head for link in links])


def quiet_buses(source: Source, case: Case) -> list[int]:
    """The positions of those that are taken to have zero injection."""
    if (stated := source.use("zero_injection")) is None or stated is False:
        return []
    if isinstance(stated, Sequence):
        quiet, which = _listed(source, case, stated), "buses that are listed as having zero injection"
    else:
        quiet, which = [at for at, bus in enumerate(case.buses) if not bus.injects], "buses without load or generator"
    source.notes.append(f"{which}, whose balance of currents is free and never fails: {_numbers(case, quiet)}")
    return quiet


def _listed(source: Source, case: Case, numbers: Sequence[int]) -> list[int]:
    positions = {number: at for at, number in enumerate(case.numbers)} | case.merged
    if unknown := [number for number in numbers if number not in positions]:
        raise InputError(f"--zero-injection lists {unknown[0]}, which is no bus in service")
    quiet = sorted({positions[number] for number in numbers})
    if loaded := [at for at in quiet if case.buses[at].injects]:
        source.notes.append(f"listed under --zero-injection, though with a load or generator: {_numbers(case, loaded)}")
    return quiet


def _numbers(case: Case, buses: list[int]) -> str:
    return some([str(case.numbers[at]) for at in buses]) or "none"
