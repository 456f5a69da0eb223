"""Certificates: the pass that writes a proof, and the checker, which imports nothing of ours."""
