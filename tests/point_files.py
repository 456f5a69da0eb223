"""Files of random points, with each rule for distances that a reader has."""

import json

import numpy as np

TSPLIB_RULES = ["EUC_2D", "EUC_3D", "MAN_2D", "MAN_3D", "MAX_2D", "MAX_3D", "CEIL_2D", "ATT", "GEO"]
RULES = [*TSPLIB_RULES, "x,y", "x,y,z", "lat,lon", "geojson"]


def point_file(folder, rule, count, seed=0):
    """The arguments that read it. The points form clusters, some coincide, and many distances are whole or halves."""
    rng, dimension = np.random.default_rng(seed), 3 if rule[-2:] in ("3D", ",z") else 2
    places = rng.integers(-70, 70, (3, dimension))[np.arange(count) % 3] + rng.integers(12, size=(count, dimension)) / 2
    if rule in TSPLIB_RULES:
        head = [f"DIMENSION: {count}", f"EDGE_WEIGHT_TYPE: {rule}", "NODE_COORD_SECTION"]
        name, lines = "points.tsp", head + [" ".join(map(str, [at, *place])) for at, place in enumerate(places, 1)]
    elif rule == "geojson":
        features = [
            {"type": "Feature", "properties": {"name": f"s{at}"}, "geometry": {"type": "Point", "coordinates": place}}
            for at, place in enumerate(places.tolist())
        ]
        name, lines = "points.geojson", [json.dumps({"type": "FeatureCollection", "features": features})]
    else:
        name, lines = (
            "points.csv",
            [f"name,{rule}", *(",".join(map(str, [f"s{at}", *p])) for at, p in enumerate(places))],
        )
    (folder / name).write_text("\n".join(lines))
    return {"path": folder / name, "kind": "points" if rule.startswith("x") else None}
