"""Plumbing that knows nothing of matroids."""

from ftb_opt.support.compiled.builds import choose_build

choose_build()
