# The C face of kernels.py, which the other compiled modules import.

cimport cython

ctypedef long long Int
ctypedef Int[::1] IntView
ctypedef double[::1] FloatView

cdef Int _POLL_STEPS, _unpolled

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
    cdef Int pop(self) except? -1
    cdef _grow(self)
    cdef array(self)
