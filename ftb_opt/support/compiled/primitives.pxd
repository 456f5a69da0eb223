# The C face of primitives.py, which the other compiled modules import.

cimport cython

ctypedef long long Int
ctypedef Int[::1] IntView
ctypedef double[::1] FloatView

cdef Int _POLL_STEPS, _unpolled, _SMALL, _BLOCK
cdef IntView _spare_ints
cdef FloatView _spare_floats

cdef IntView ints(Int size, Int fill=*)
cdef FloatView floats(Int size, double fill=*)
cdef _filled(Int size, fill, dtype)
cdef IntView int_view(values, Int size=*)
cdef FloatView float_view(values, Int size=*)
cdef IntView index_view(values, Int limit, Int size=*)
cdef _checked(values, dtype, Int size)
cdef spend(Int steps)

@cython.final
cdef class IntList:
    cdef IntView items
    cdef Int size
    cdef append(self, Int value)
    cdef Int pop(self) except *  # Cython 3.3 writes bad C for "except? -1" when it checks overflows.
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
