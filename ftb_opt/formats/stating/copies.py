"""--copies: any element may be bought several times."""

from dataclasses import replace

import numpy as np

from ftb_opt.formats.stating.growing import copy_names, with_copied_links
from ftb_opt.formats.stating.names import name_elements
from ftb_opt.formats.text.limits import within_limit
from ftb_opt.formats.text.source import Source
from ftb_opt.matroids import Devices, GraphicMatroid, LinearMatroid, Matroid, TransversalMatroid
from ftb_opt.matroids.ground import ByLabel, Ground
from ftb_opt.problem.instance import Copies, Instance, and_copies, inherited
from ftb_opt.problem.question import Shape, options_of
from ftb_opt.problem.weights import check_weights
from ftb_opt.support.arrays import Ints, join, without
from ftb_opt.support.checks import whole_number
from ftb_opt.support.errors import InputError
from ftb_opt.support.sets import Sets
from ftb_opt.support.text import counted

# More than a few copies are a way to say "any number", which must not cost minutes or gigabytes.
_FEW, _MANY_LINKS, _MANY_OTHERS = 100, 1_000_000, 200_000


def with_copies(source: Source, instance: Instance) -> Instance:
    """A copy costs what its element does, and is safe, forbidden or in a set if that is. Otherwise it fails apart."""
    count, old = whole_number(source.use("copies"), "--copies"), instance.matroid.ground
    if not count:
        raise InputError("--copies must be 1 or more")
    many = _MANY_LINKS if isinstance(instance.matroid, GraphicMatroid) else _MANY_OTHERS
    if count > _FEW and count * len(old) > many:
        raise InputError(
            f"--copies {count} would make {count * len(old):,} elements; pass fewer, since only k + 1 of an element "
            "can matter, or of a worker k more than there are places to fill"
        )
    within_limit(count * len(old), "elements")
    if source.unpriced and count > 1:
        source.notes.append(f"there are no copies of {counted(len(source.unpriced), 'element')} without a weight")
    copied = without(np.arange(len(old)), old.positions(list(source.unpriced)))
    if not len(originals := np.repeat(copied, count - 1)):
        return instance
    matroid = _repeated(source, instance.matroid, copied, count)
    copies = Copies(matroid.ground, copied, count - 1)
    listing = options_of(Shape.ELEMENTS, Shape.SETS)
    fields = {name: inherited(option, getattr(instance, name), copies) for name, option in listing.items()}
    if instance.weights is not None:
        weights = check_weights(instance.weights, old)
        fields["weights"] = ByLabel(matroid.ground, np.concatenate([weights, weights[originals]]))
    if instance.paths:
        fields["paths"] = {each: path for label, path in instance.paths.items() for each in and_copies([label], copies)}
    columns = instance.own_columns.with_copies(originals, matroid.ground)
    return replace(instance, matroid=matroid, copies=copies, own_columns=columns, **fields)


def _repeated(source: Source, matroid: Matroid, copied: Ints, count: int) -> Matroid:
    if isinstance(matroid, GraphicMatroid):
        return with_copied_links(source, matroid, copied, count)
    order = join([range(len(matroid)), np.repeat(copied, count - 1)])
    ground = Ground.of([*matroid.ground, *copy_names(matroid.ground, copied, count)], "the elements and their copies")
    name_elements(source, ground, matroid.ground.names)
    if not isinstance(matroid, LinearMatroid | TransversalMatroid | Devices):
        return Devices._from_sets(ground, matroid, Sets(len(order), np.arange(len(order)), order))
    # These classes list each element apart, so a worker's copy is another person.
    repeated = matroid.restrict_at(order)
    repeated.ground = ground
    return repeated
