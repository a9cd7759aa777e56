"""Read an exported file with its field's usual reader, and print its signals as JSON.

Each signal has `x` (if the format holds it), `y` (every number, complex ones as pairs, NaN as
null) and whatever else the format says about it.
"""

import json
import sys
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

Signal = dict[str, Any]


def numbers(array: Any) -> list[float | None]:
    flat = np.ravel(array)
    if np.iscomplexobj(flat):
        flat = np.column_stack([flat.real, flat.imag]).ravel()
    return [None if np.isnan(number) else number for number in flat.astype(float).tolist()]


def values(array: Any) -> Signal:
    return {"y": numbers(array), "shape": array.shape, "dtype": array.dtype.name}


def read_npy(path: Path) -> list[Signal]:
    return [values(np.load(path))]


def named_arrays(arrays: Mapping[str, Any]) -> list[Signal]:
    names = [name.removesuffix("_info") for name in arrays if name.endswith("_info")]
    return [
        values(arrays[name])
        | {
            "name": name,
            "x": numbers(arrays[f"{name}_x"]),
            "scans": numbers(arrays.get(f"{name}_scans", [])),
            "info": json.loads(arrays[f"{name}_info"].item()),
        }
        for name in names
    ]


def read_npz(path: Path) -> list[Signal]:
    with np.load(path) as archive:
        return named_arrays(dict(archive))


def read_mat(path: Path) -> list[Signal]:
    from scipy.io import loadmat

    # Transposed, so that scans are rows as in NumPy's formats.
    return named_arrays(
        {name: array.T for name, array in loadmat(path).items() if not name.startswith("__")}
    )


def read_wav(path: Path) -> list[Signal]:
    from scipy.io import wavfile

    rate, frames = wavfile.read(path)
    return [values(frames) | {"x": numbers(np.arange(len(frames)) / rate)}]


def read_uff(path: Path) -> list[Signal]:
    import pyuff

    sets = pyuff.UFF(str(path)).read_sets()
    return [
        {key: value for key, value in one.items() if isinstance(value, str | int | float)}
        | {"x": numbers(one["x"]), "y": numbers(one["data"])}
        for one in (sets if isinstance(sets, list) else [sets])
    ]


def fits_row(row: Any, names: list[str]) -> Signal:
    cells = {
        name: row[name] if isinstance(row[name], str) else numbers(row[name])[0] for name in names
    }
    pixels = np.arange(1, np.size(row["DATA"]) + 1)
    return cells | {
        "x": numbers(row["CRVAL1"] + (pixels - row["CRPIX1"]) * row["CDELT1"]),
        "y": numbers(row["DATA"]),
    }


def read_fits(path: Path) -> list[Signal]:
    from astropy.io import fits

    with fits.open(path, memmap=False) as units:
        units.verify("exception")
        return [
            fits_row(row, table.columns.names) | {"table": table.name}
            for table in units[1:]
            for row in table.data
        ]


def read_vcd(path: Path) -> list[Signal]:
    from vcdvcd import VCDVCD

    dump = VCDVCD(str(path))
    tick = float(dump.timescale["timescale"])
    return [
        {
            "name": name,
            "bits": int(dump[name].size),
            "x": [time * tick for time, _ in dump[name].tv],
            "y": [int(level, 2) for _, level in dump[name].tv],
            "end": dump.endtime * tick,
        }
        for name in dump.signals
    ]


READERS: dict[str, Callable[[Path], list[Signal]]] = {
    ".npy": read_npy,
    ".npz": read_npz,
    ".mat": read_mat,
    ".wav": read_wav,
    ".uff": read_uff,
    ".fits": read_fits,
    ".vcd": read_vcd,
}

if __name__ == "__main__":
    # A reader's complaint about a file is a failure. Its own deprecations are not.
    warnings.simplefilter("error", UserWarning)
    print(json.dumps([READERS[path.suffix](path) for path in map(Path, sys.argv[1:])]))
