# The C face of containers.py, which the other compiled modules import.
# Functions that give an Int say "except *", since Cython 3.3 writes bad C for "except -1" when it checks overflows.

cimport cython
from ftb_opt.support.compiled.base cimport FloatView, Int, IntView

@cython.final
cdef class UnionFind:
    cdef IntView parents
    cdef Int root(self, Int member) except *

@cython.final
cdef class IntList:
    cdef IntView items
    cdef Int size
    cdef append(self, Int value)
    cdef Int pop(self) except *
    cdef _grow(self)
    cdef array(self)

@cython.final
cdef class Heap:
    cdef IntView items, place
    cdef FloatView keys
    cdef Int size
    cdef push(self, Int item, double key)
    cdef Int pop(self) except *
    cdef clear(self)
    cdef _rise(self, Int item, Int at)
