"""How much of our own work a back end is given."""

from enum import Enum, auto


class Aid(Enum):
    FULL = auto()
    """The root's rows, set and bound, on the elements that its reductions leave."""
    ROWS_AND_START = auto()
    """Rows that every feasible set satisfies, and good sets. The back end proves the bound, over all elements."""
    NONE = auto()
    """The oracle's lazy rows alone, which is the textbook model."""
