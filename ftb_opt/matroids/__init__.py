"""The matroid classes, one to a file."""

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
