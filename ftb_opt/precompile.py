"""`python -m ftb_opt.precompile` fills Numba's cache ahead of the first large solve."""

from ftb_opt.support.compiled import compile_kernels

if __name__ == "__main__":
    compile_kernels()
