"""Measures labfmt beside its peers, and prints the tables of docs/performance.md.

Usage: python benches/compare.py [NAME...]

A name is a table, or one row of the table `everyday`; an unknown one lists them all. It needs
Linux, benches/requirements.txt, and 12 GiB in the temporary folder. Each pair is run in turn, and
the best of ROUNDS (5) counts. LABFMT and LABFMT_STREAM name a command and a build of stream.rs to
use instead of building them.
"""

import os
import subprocess
import sys
import tempfile
from functools import partial

import everyday
from harness import (
    LABFMT,
    ROOT,
    best,
    fresh,
    make,
    python,
    row,
    run,
    scope,
    stream_program,
    table,
)


def kernels() -> None:
    print(flush=True)
    subprocess.run(["cargo", "bench", "--quiet", "--bench", "kernels"], cwd=ROOT, check=True)


def faster(work: str, ours: float, peer: str, theirs: float) -> None:
    row(work, f"{ours:.3f} s", f"{peer}: {theirs:.3f} s", f"{theirs / ours:.1f}")


def peers() -> None:
    table("Work", "labfmt", "Peer", "Times faster")
    scope("big.bin", 100_000_000)
    save = "; numpy.save(open('out', 'wb'), v)"
    oxide = "import numpy, wfm_oxide; v = wfm_oxide.WfmOxide('big.bin').get_channel_data(1)"
    plain = (
        "import numpy; v = numpy.fromfile('big.bin', numpy.uint8, offset=0x800)"
        ".astype(numpy.float32); v -= 128; v *= 0.02; v -= 0.05"
    )
    ours, *others = best(
        partial(fresh, LABFMT, "convert", "big.bin", "--to", "npy", "--dtype", "f32", "-o", "out"),
        *(partial(fresh, sys.executable, "-c", code + save) for code in (oxide, plain)),
    )
    name = "wfm-oxide" if others[0] < others[1] else "numpy"
    faster("100 million Siglent points to f32 `.npy`", ours, name, min(others))

    scope("scope.bin", 10_000_000)
    make("floats.xmx", "xmx", "axis = { rate = 48000, points = 10_000_000 }")
    for source, what, kind in (("scope.bin", "8-bit", "Float64"), ("floats.xmx", "f32", "Float32")):
        run(LABFMT, "convert", source, "-o", "values.csv", "--force")
        polars = (
            "import polars; "
            f"types = {{'x': polars.Float64, 'y': polars.{kind}}}; "
            "frame = polars.read_csv('values.csv', has_header=False, skip_rows=1, schema=types); "
            "frame = frame.rechunk()"
        )
        convert = partial(fresh, LABFMT, "convert", source, "--to", "csv", "-o", "out")
        ours, theirs = best(convert, partial(python, polars, "frame.write_csv('out')"))
        faster(f"10 million {what} points to CSV", ours, "polars `write_csv`", theirs)


def writing() -> None:
    stream = stream_program()
    run(stream, "xmx", "1024", "4096", "gib.xmx")
    works: dict[str, tuple[str, ...]] = {
        "`set -o`": (LABFMT, "set", "gib.xmx", "channels.0.title=x", "-o", "out")
    }
    for form in ("sdf", "xmx", "siglent-mlg", "siglent-slg"):
        works[f"The `{form}` writer"] = (stream, form, "1024", "4096", "out")
    table("Writing 1 GiB", "labfmt", "`cat`", "Ratio")
    for work, command in works.items():
        ours, cat = best(partial(fresh, *command), partial(fresh, "sh", "-c", "cat gib.xmx > out"))
        row(work, f"{ours:.2f} s", f"{cat:.2f} s", f"{ours / cat:.2f}")


def large() -> None:
    stream = stream_program()
    run(stream, "xmx", "2048", "256", "2 GiB XMX")
    run(stream, "siglent-slg", "1024", "4096", "1 GiB sample log")
    scope("1 GiB waveform", 1 << 29, "v4")
    commands = ("info", "check", "get", "set -o", "diff", "dump", "build", "convert")
    table("Seconds", *(f"`{name}`" for name in commands), "`set --in-place` / `cp`")
    for name, field, trace in (
        ("2 GiB XMX", "channels.0.position", "e1.g1.m1.c2"),
        ("1 GiB sample log", "channels.1.scale", "C1"),
        ("1 GiB waveform", "header.probes.3", "C1"),
    ):
        times = []
        for arguments, spent in (
            (("info", name), ""),
            (("check", name), ""),
            (("get", name), ""),
            (("set", name, f"{field}=2", "-o", "edited"), ""),
            (("diff", name, "edited"), "edited"),
            (("dump", name, "-o", "dump"), ""),
            (("build", "dump", "-o", "built"), "dump"),
            (("convert", name, "--trace", trace, "--to", "npy", "-o", "values"), "values"),
        ):
            codes = (arguments[0] == "diff",)
            times += best(partial(fresh, LABFMT, *arguments, heap_mib=256, codes=codes))
            if spent:
                os.remove(spent)
        run("cmp", name, "built")
        os.remove("built")
        edit = partial(fresh, LABFMT, "set", name, f"{field}=3", "--in-place")
        ours, copy = best(edit, partial(fresh, "cp", "--reflink=never", name, "out"))
        row(name, *(f"{seconds:.2f}" for seconds in times), f"{ours / copy:.3f}")
        os.remove(name)


def cost_ratios(command: str) -> tuple[float, float]:
    """A command's time and memory on the file `large`, over those on `small`."""
    sides = [command.format(name).split() for name in ("small", "large")]
    small, large = best(*(partial(run, LABFMT, *side) for side in sides))
    return large[0] / small[0], large[1] / small[1]


def growth() -> None:
    cases = (
        ("sdf", "samples", "axis = {{ points = {} }}", 500_000),
        ("sdf", "scans", "axis = {{ points = 16 }}\nscans = {}", 20_000),
        ("star", "samples", "axis = {{ points = {} }}", 3_200),
        ("sdd", "samples", "axis = {{ points = {} }}", 500_000),
        ("sdd", "slots", "axis = {{ points = 16 }}\nrepeat = {}", 500),
        ("xmx", "samples", "axis = {{ points = {} }}", 500_000),
        ("xmx", "events", 'axis = {{ points = 16 }}\nid = "e{{n}}.g1.m1.c1"\nrepeat = {}', 2_000),
        ("xmx", "blocks", "", 3),
        ("siglent-bin", "samples", "axis = {{ points = {} }}", 500_000),
        ("siglent-mlg", "samples", "axis = {{ points = {} }}", 500_000),
        ("siglent-slg", "samples and sectors", "axis = {{ points = {} }}", 2_000_000),
    )
    commands = (
        "check {0}",
        "info --json {0}",
        "dump {0} -fo {0}.json",
        "build {0}.json -o -",
        "repair {0} -o -",
        "convert {0} --to npz -o -",
    )
    stream = stream_program()
    table("Format", "Ten times the", "Worst time ratio", "Worst memory ratio")
    for form, what, trace, count in cases:
        for name, size in (("small", count), ("large", 10 * count)):
            if trace:
                make(name, form, trace.format(size))
            else:
                run(stream, form, str(size), "16", name)
        seconds, memory = map(max, zip(*map(cost_ratios, commands), strict=True))
        row(f"`{form}`", what, f"{seconds:.1f}", f"{memory:.1f}")


def main() -> None:
    sections = {part.__name__: part for part in (kernels, peers, writing, large, growth)}
    rows = {work.__name__.replace("_", "-"): work for work in everyday.ROWS}
    names = sys.argv[1:] or [*sections, "everyday"]
    names = [each for name in names for each in (rows if name == "everyday" else [name])]
    if unknown := [name for name in names if name not in sections | rows]:
        sys.exit(f"no {unknown[0]!r}; there are: {' '.join([*sections, 'everyday', *rows])}")
    if "LABFMT" not in os.environ:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    for before, name in zip(["", *names], names, strict=False):
        if name in rows and before not in rows:
            table("Work", "labfmt", "Beside", "Ratio")
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            (sections | rows)[name]()
            os.chdir(ROOT)


if __name__ == "__main__":
    main()
