"""MAT-files written and read by SciPy: structs that each have an x of their own."""

import numpy as np
from scipy.io import loadmat, savemat

TYPES = ["f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "c8", "c16", "?"]


def struct(rng, points):
    """Its fields. A matrix runs the way that its x does, and may be square."""
    kind = rng.choice(TYPES)
    channels = rng.choice([1, 1, 2, points])
    values = np.array(
        [[rng.randrange(100) for _ in range(channels)] for _ in range(points)]
    ).astype(kind)
    if kind.startswith("c"):
        values *= 1 + 0.5j
    if channels == 1 and rng.random() < 0.4:
        return {
            "y": values,
            rng.choice(["fs", "Fs", "sample_rate"]): float(rng.choice([8, 1000, 44100])),
        }
    steps = (
        [rng.choice([0.5, 0.001])] * points
        if rng.random() < 0.5
        else [rng.random() + 0.1 for _ in range(points)]
    )
    fields = [
        (rng.choice(["t", "time", "freq", "x"]), np.cumsum(steps)[:, None]),
        ("y", values),
        ("note", "text"),
    ]
    rng.shuffle(fields)
    is_across = rng.random() < 0.5
    return {name: value.T if is_across and name != "note" else value for name, value in fields}


def traces(name, fields):
    y = fields["y"]
    (other,) = (fields[key] for key in fields.dtype.names if key not in ("y", "note"))
    x = np.arange(y.size) / other.item() if other.size == 1 else other
    if other.shape[0] == 1 or y.shape[1] == 1:
        return [{"id": f"{name}.y", "x": x, "y": y}]
    return [
        {"id": f"{name}.y.{number}", "x": x, "y": column} for number, column in enumerate(y.T, 1)
    ]


def write(rng, stem):
    path = stem.with_suffix(".mat")
    names = ["a", "b", "run"][: rng.randint(1, 3)]
    points = rng.randint(3, 6)
    structs = {name: struct(rng, rng.choice([points, points, 9])) for name in names}
    is_nested = rng.random() < 0.3
    savemat(path, {"all": structs} if is_nested else structs, do_compression=rng.random() < 0.5)
    found = loadmat(path)
    found = found["all"][0, 0] if is_nested else found
    prefix = "all." if is_nested else ""
    return {
        "file": path,
        "traces": [trace for name in names for trace in traces(prefix + name, found[name][0, 0])],
    }
