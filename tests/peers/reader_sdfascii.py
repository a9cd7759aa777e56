"""sdfascii as a reader for `labfmt test sdf --partial`. It gives a file's first trace alone."""

import json
import sys

import numpy as np
import sdfascii


def read(path: str) -> list[dict[str, object]]:
    with np.errstate(all="ignore"):
        _header, values = sdfascii.read_sdf_file(path)
    if np.iscomplexobj(values):
        values = values.astype(np.complex128).view(np.float64)
    return [{"values": values.tolist()}]


if __name__ == "__main__":
    json.dump(read(sys.argv[1]), sys.stdout)
