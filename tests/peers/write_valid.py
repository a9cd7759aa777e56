"""Write seeded valid files of one format, and print as JSON what the format's reference reader finds in each.

Usage: write_valid.py FORMAT FOLDER FIRST_SEED COUNT. Each file is named for its seed.
"""

import importlib
import json
import random
import sys
from pathlib import Path

import numpy as np


def plain(numbers):
    """A flat list, with a complex number as its two parts and NaN as null."""
    numbers = np.ravel(numbers)
    if np.iscomplexobj(numbers):
        numbers = np.column_stack([numbers.real, numbers.imag]).ravel()
    return [None if np.isnan(number) else number for number in numbers.astype(float).tolist()]


def main(name, folder, first, count):
    module = importlib.import_module(f"valid.{name}")
    cases = []
    for seed in range(int(first), int(first) + int(count)):
        case = module.write(random.Random(seed), Path(folder) / f"{name}{seed}")
        for trace in case["traces"]:
            trace.update(x=plain(trace["x"]), y=plain(trace["y"]))
        cases.append({**case, "file": case["file"].name})
    print(json.dumps(cases))


if __name__ == "__main__":
    main(*sys.argv[1:])
