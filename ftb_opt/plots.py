"""Pictures of results. They need matplotlib, the `plot` extra. Each function returns a matplotlib Figure."""

from ftb_opt.reports.pictures import bounds, costs, design, losses, network, profile, save

__all__ = ["bounds", "costs", "design", "losses", "network", "profile", "save"]
