"""SCIP parameters without which lazy rows give wrong answers. Both PySCIPOpt and MathOpt run a SCIP."""

SAFE_SETTINGS: dict[str, bool | int | float | str] = {
    "limits/gap": 0.0,
    "limits/absgap": 0.0,
    # These reason from the rows that SCIP can see, and most rows are not there yet.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "misc/allowweakdualreds": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    # SCIP would print a message and keep the signal from Python.
    "misc/catchctrlc": False,
}
