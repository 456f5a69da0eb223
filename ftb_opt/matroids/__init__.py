"""The matroid classes, one to a file."""

from typing import TYPE_CHECKING

from ftb_opt.support.lazy import lazy_names

if TYPE_CHECKING:
    from ftb_opt.matroids.axioms import check_axioms as check_axioms
    from ftb_opt.matroids.base import Matroid as Matroid
    from ftb_opt.matroids.devices import Devices as Devices
    from ftb_opt.matroids.gammoid import Gammoid as Gammoid
    from ftb_opt.matroids.graphic import GraphicMatroid as GraphicMatroid
    from ftb_opt.matroids.linear import LinearMatroid as LinearMatroid
    from ftb_opt.matroids.oracle import OracleMatroid as OracleMatroid
    from ftb_opt.matroids.partition import PartitionMatroid as PartitionMatroid
    from ftb_opt.matroids.transversal import TransversalMatroid as TransversalMatroid
    from ftb_opt.matroids.uniform import UniformMatroid as UniformMatroid
else:
    __getattr__, __dir__, __all__ = lazy_names(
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
