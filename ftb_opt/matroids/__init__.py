"""The matroid classes, one to a file."""

from typing import TYPE_CHECKING

from ftb_opt.support.lazy import lazy_names

if TYPE_CHECKING:
    from ftb_opt.matroids.axioms import check_axioms
    from ftb_opt.matroids.base import Matroid
    from ftb_opt.matroids.devices import Devices
    from ftb_opt.matroids.gammoid import Gammoid
    from ftb_opt.matroids.graphic import GraphicMatroid
    from ftb_opt.matroids.linear import LinearMatroid
    from ftb_opt.matroids.oracle import OracleMatroid
    from ftb_opt.matroids.partition import PartitionMatroid
    from ftb_opt.matroids.transversal import TransversalMatroid
    from ftb_opt.matroids.uniform import UniformMatroid
else:
    __getattr__, __dir__ = lazy_names(
        __name__,
        {
            "axioms": "check_axioms",
            "base": "Matroid",
            "devices": "Devices",
            "gammoid": "Gammoid",
            "graphic": "GraphicMatroid",
            "linear": "LinearMatroid",
            "oracle": "OracleMatroid",
            "partition": "PartitionMatroid",
            "transversal": "TransversalMatroid",
            "uniform": "UniformMatroid",
        },
    )

__all__ = [
    "Devices",
    "Gammoid",
    "GraphicMatroid",
    "LinearMatroid",
    "Matroid",
    "OracleMatroid",
    "PartitionMatroid",
    "TransversalMatroid",
    "UniformMatroid",
    "check_axioms",
]
