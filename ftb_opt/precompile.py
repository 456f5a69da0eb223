"""`python -m ftb_opt.precompile` says whether the kernels are compiled. Installing is what compiles them."""

from ftb_opt.support.compiled import builds
from ftb_opt.support.compiled import primitives as kernels

if __name__ == "__main__":
    is_compiled = not kernels.__file__.endswith(".py")
    print("The kernels are compiled." if is_compiled else f"The kernels are interpreted. {builds.CURE}")
