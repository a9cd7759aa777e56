"""Measures the memory that many small things take, and prints the table of docs/limits.md.

Usage: python benches/limits.py, after `cargo build --release`. LABFMT names another command.
"""

import os
import shutil
import tempfile
from pathlib import Path

from harness import LABFMT, ROOT, make, row, run, table

COMMANDS = {
    "check": "check many",
    "info --json": "info --json many",
    "table": "table many --csv",
    "set -o": "set many --shift-dates=1h -fo out/",
    "scrub": "scrub many -fo out/",
    "convert": "convert many --to npz -fo out.npz",
}


def measure(what: str, **others: str) -> None:
    """The peak resident MiB of each command on `many`, with its heap limited to 256 MiB."""
    lines = (others.get(name, line).split() for name, line in COMMANDS.items())
    peaks = [run(LABFMT, *line, heap_mib=256)[1] for line in lines]
    row(what, *(f"{peak / 1024:.0f}" for peak in peaks))
    for name in ("many", "out"):
        shutil.rmtree(name) if Path(name).is_dir() else os.remove(name)


def main() -> None:
    table("Peak MiB", *(f"`{name}`" for name in COMMANDS))
    short = "axis = { points = 8 }"
    make("many", "xmx", f'{short}\nid = "e{{n}}.g1.m1.c1"\nrepeat = 100_000')
    measure("100,000 XMX events")
    make("many", "sdf", f"{short}\nscans = 1_000_000")
    measure("An SDF waterfall of a million scans")
    make("many", "sdf", f"{short}\nrepeat = 10_000")
    measure("10,000 SDF traces")
    make("many", "sdd", "axis = { points = 256 }\nrepeat = 20_000")
    measure("20,000 SDD scans")
    make("many/", "star", 'axis = { points = 32_000 }\nresponse = "{n}Z"\nrepeat = 2_500')
    measure("A STAR project of 2,500 full traces")
    for form in ("lecroy-trc", "keysight-bin", "tek-wfm"):
        make("many", form, f"{short}\nscans = 100_000", 'date = "2024-03-09"')
        measure(f"100,000 `{form}` segments")
    make("small", "sdf", short)
    os.mkdir("many")
    for index in range(20_000):
        shutil.copyfile("small", f"many/{index}.dat")
    measure("20,000 small SDF files", convert="convert many --to npz -fo out/")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main()
        os.chdir(ROOT)
