"""Measures labfmt beside its peers, and prints the tables of docs/performance.md.

Usage: python benches/compare.py [SECTION...]

It needs Linux, benches/requirements.txt, and 12 GiB in the temporary folder. Each pair
is run in turn, and the best of several rounds counts.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
LABFMT = str(TARGET / "release" / "labfmt")
ROUNDS = 5

# Seconds, or seconds and memory.
Cost = TypeVar("Cost", float, tuple[float, int])


def run(*command: str, limit: bool = False, codes: Sequence[int] = (0,)) -> tuple[float, int]:
    """The seconds and the peak resident KiB of a command, whose output is dropped."""
    if limit:
        command = ("sh", "-c", 'ulimit -d 262144 && exec "$@"', "sh", *command)
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if os.waitstatus_to_exitcode(status) not in codes:
            errors.seek(0)
            sys.exit(f"{' '.join(command)} failed: {errors.read().decode()}")
    return seconds, usage.ru_maxrss


def fresh(*command: str) -> float:
    """Times a command that writes `out`, with no older writes still in flight."""
    Path("out").unlink(missing_ok=True)
    os.sync()
    return run(*command)[0]


def python(code: str) -> float:
    """Runs a peer that prints the seconds of its own timed part."""
    Path("out").unlink(missing_ok=True)
    os.sync()
    return float(subprocess.check_output([sys.executable, "-c", code]))


def best(*timers: Callable[[], Cost]) -> list[Cost]:
    rounds = [[timer() for timer in timers] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def table(*headings: str) -> None:
    print()
    row(*headings)
    print("|" + "---|" * len(headings))


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def make(name: str, form: str, trace: str, top: str = "") -> None:
    signal = '[{ type = "sine", frequency = 1e3 }, { type = "ramp", to = 0.1 }]'
    recipe = f'version = 1\nformat = "{form}"\n{top}\n[[trace]]\n{trace}\nsignal = {signal}\n'
    Path("recipe.toml").write_text(recipe)
    run(LABFMT, "new", "recipe.toml", "-o", name, "--force")


def scope(name: str, points: int, variant: str = "2018") -> None:
    axis = f"axis = {{ rate = 1e9, points = {points} }}"
    make(name, "siglent-bin", axis, f'variant = "{variant}"')


def stream_program() -> str:
    command = ["cargo", "bench", "--bench", "stream", "--no-run", "--message-format", "json"]
    lines = subprocess.check_output(command, cwd=ROOT, stderr=subprocess.DEVNULL).splitlines()
    built = (json.loads(line) for line in lines)
    return next(str(b["executable"]) for b in built if b.get("target", {}).get("name") == "stream")


def kernels() -> None:
    bench = ["cargo", "bench", "--bench", "kernels", "--", "--noplot"]
    quick = ["--warm-up-time", "0.5", "--measurement-time", "1.5"]
    subprocess.run(bench + quick, cwd=ROOT, check=True, capture_output=True)

    def median(size: str, name: str) -> float:
        path = TARGET / "criterion" / size / name / "new" / "estimates.json"
        return float(json.loads(path.read_text())["median"]["point_estimate"])

    table("Kernel", "Times memcpy, 128 MiB", "At most 1.3", "Times memcpy, 128 KiB")
    for name in (
        f"{way}-{kind}" for way in ("decode", "encode") for kind in ("u8", "u16", "f32be")
    ):
        large, small = (median(size, name) / median(size, "memcpy") for size in ("large", "small"))
        row(name, f"{large:.2f}", verdict(large <= 1.3), f"{small:.2f}")


def faster(work: str, ours: float, peer: str, theirs: float, target: float) -> None:
    ratio = theirs / ours
    times = (f"{ours:.3f} s", f"{peer}: {theirs:.3f} s")
    row(work, *times, f"{ratio:.1f}", f"{target}: {verdict(ratio >= target)}")


def peers() -> None:
    table("Work", "labfmt", "Peer", "Times faster", "At least")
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
    faster("100 million Siglent points to f32 `.npy`", ours, name, min(others), 2)

    scope("scope.bin", 10_000_000)
    make("floats.xmx", "xmx", "axis = { rate = 48000, points = 10_000_000 }")
    for source, what, kind in (("scope.bin", "8-bit", "Float64"), ("floats.xmx", "f32", "Float32")):
        run(LABFMT, "convert", source, "-o", "values.csv", "--force")
        polars = (
            "import polars, time; "
            f"types = {{'x': polars.Float64, 'y': polars.{kind}}}; "
            "frame = polars.read_csv('values.csv', has_header=False, skip_rows=1, schema=types); "
            "frame = frame.rechunk(); "
            "start = time.perf_counter(); frame.write_csv('out'); print(time.perf_counter() - start)"
        )
        convert = partial(fresh, LABFMT, "convert", source, "--to", "csv", "-o", "out")
        ours, theirs = best(convert, partial(python, polars))
        faster(f"10 million {what} points to CSV", ours, "polars `write_csv`", theirs, 1.5)

    spectrum = 'axis = { domain = "frequency", step = 8, points = 401 }\nscans = 1'
    make("small.dat", "sdf", spectrum, 'variant = "rev2"\nfields."header.application" = "hp35670a"')
    Path("many").mkdir()
    for index in range(10_000):
        shutil.copy("small.dat", f"many/{index}.dat")
    sdfascii = (
        "import glob, sdfascii, time; start = time.perf_counter()\n"
        "for path in glob.glob('many/*'): sdfascii.read_sdf_file(path)\n"
        "print(time.perf_counter() - start)"
    )
    ours, theirs = best(partial(fresh, LABFMT, "check", "many"), partial(python, sdfascii))
    faster("`check` on 10,000 small SDF files", ours, "sdfascii", theirs, 4)


def writing() -> None:
    stream = stream_program()
    run(stream, "xmx", "1024", "4096", "gib.xmx")
    works: dict[str, tuple[str, ...]] = {
        "`set -o`": (LABFMT, "set", "gib.xmx", "channels.0.title=x", "-o", "out")
    }
    for form in ("sdf", "xmx", "siglent-mlg", "siglent-slg"):
        works[f"The `{form}` writer"] = (stream, form, "1024", "4096", "out")
    table("Writing 1 GiB", "labfmt", "`cat`", "Ratio", "At most 1.5")
    for work, command in works.items():
        ours, cat = best(partial(fresh, *command), partial(fresh, "sh", "-c", "cat gib.xmx > out"))
        row(work, f"{ours:.2f} s", f"{cat:.2f} s", f"{ours / cat:.2f}", verdict(ours <= 1.5 * cat))


def large() -> None:
    stream = stream_program()
    run(stream, "xmx", "2048", "1024", "2 GiB XMX")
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
            times.append(run(LABFMT, *arguments, limit=True, codes=(arguments[0] == "diff",))[0])
            if spent:
                os.remove(spent)
        run("cmp", name, "built")
        os.remove("built")
        edit = partial(fresh, LABFMT, "set", name, f"{field}=3", "--in-place")
        ours, copy = best(edit, partial(fresh, "cp", "--reflink=never", name, "out"))
        ratio = f"{ours / copy:.3f}: {verdict(ours < copy / 10)}"
        row(name, *(f"{seconds:.2f}" for seconds in times), ratio)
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
    table("Format", "Ten times the", "Worst time ratio", "Worst memory ratio", "At most 12")
    for form, what, trace, count in cases:
        for name, size in (("small", count), ("large", 10 * count)):
            if trace:
                make(name, form, trace.format(size))
            else:
                run(stream, form, str(size), "16", name)
        seconds, memory = map(max, zip(*map(cost_ratios, commands), strict=True))
        row(
            f"`{form}`",
            what,
            f"{seconds:.1f}",
            f"{memory:.1f}",
            verdict(max(seconds, memory) <= 12),
        )


def main() -> None:
    sections = {part.__name__: part for part in (kernels, peers, writing, large, growth)}
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    for name in sys.argv[1:] or sections:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            sections[name]()
            os.chdir(ROOT)


if __name__ == "__main__":
    main()
