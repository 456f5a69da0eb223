# The C face of base.py, which the other compiled modules import.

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
