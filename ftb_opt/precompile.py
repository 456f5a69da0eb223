"""`python -m ftb_opt.precompile` says whether the hot loops are compiled. Installing is what compiles them."""

from ftb_opt.support.compiled import base, builds

if __name__ == "__main__":
    is_compiled = not base.__file__.endswith(".py")
    # Scripts can tell only by this sentence, so it keeps the word that it was released with.
    print("The kernels are compiled." if is_compiled else f"The kernels are interpreted. {builds.CURE}")
