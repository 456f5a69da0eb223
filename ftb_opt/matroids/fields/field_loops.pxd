# The C face of the field in field_loops.py, which other compiled modules import.

cimport cython
from ftb_opt.support.compiled.base cimport Int, IntView
from ftb_opt.support.compiled.containers cimport IntList

@cython.final
cdef class Field:
    cdef Int order, minus_one
    cdef bint has_logarithms
    cdef IntView successors
    cdef Int times(self, Int a, Int b)
    cdef Int plus(self, Int a, Int b)
    cdef Int inverse(self, Int a)
    cdef bint eliminate(self, IntView table, Int height, Int width, Int rank, Int column, Int first_row, IntList nonzero)
