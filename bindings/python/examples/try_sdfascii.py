"""Tests the sdfascii package against generated SDF files. It needs `pip install sdfascii`."""

import labfmt
import numpy as np
import sdfascii


def first_trace(path: str) -> object:
    """The values that sdfascii gives, which are those of a file's first trace."""
    with np.errstate(all="ignore"):
        _header, values = sdfascii.read_sdf_file(path)
    return values


if __name__ == "__main__":
    print(labfmt.testing.compare(first_trace, labfmt.testing.cases("sdf", cover=True)))
