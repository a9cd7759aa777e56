"""The work that people wait for, each beside a peer or a plain copy. A ratio is ours over theirs."""

import json
import os
import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import LABFMT, best, fresh, make, python, row, run, stream_program

Timer = Callable[[], float]

NUMPY_SIGNAL = """
with open('out', 'wb') as out:
    for first in range(0, 50_000_000, 1_000_000):
        t = numpy.arange(first, first + 1_000_000) / {rate}
        noise = generator.standard_normal(1_000_000, dtype=numpy.float32)
        values = numpy.sin(2 * numpy.pi * 1e3 * t).astype(numpy.float32) + 0.1 * noise
        {stored}.tofile(out)
"""


def labfmt(*arguments: str, heap_mib: int = 0) -> Timer:
    return partial(fresh, LABFMT, *arguments, heap_mib=heap_mib)


def convert(source: str, target: str, *options: str, heap_mib: int = 0) -> Timer:
    return labfmt("convert", source, "--to", target, *options, "-o", "out", heap_mib=heap_mib)


def beside(work: str, ours: Timer, peer: str, theirs: Timer) -> None:
    own, other = best(ours, theirs)
    row(work, f"{own:.3f} s", f"{peer}: {other:.3f} s", f"{own / other:.2f}")


def beside_cat(work: str, ours: Timer) -> None:
    """Beside a copy of what `ours` writes."""
    ours()
    os.replace("out", "written")
    beside(work, ours, "`cat`", partial(fresh, "sh", "-c", "cat written > out"))


def noisy(form: str, rate: float, points: int, traces: int = 1) -> str:
    """Writes a recipe of a sine plus noise, and returns its name."""
    signal = '[{ type = "sine", frequency = 1e3 }, { type = "noise", rms = 0.1 }]'
    trace = f"[[trace]]\naxis = {{ rate = {rate}, points = {points} }}\nsignal = {signal}\n"
    Path("noisy.toml").write_text(f'version = 1\nformat = "{form}"\n{trace * traces}')
    return "noisy.toml"


def recording(points: int, channels: int, rate: float = 50e3) -> str:
    """Writes an XMX file of f32 samples, and returns its name."""
    run(LABFMT, "new", noisy("xmx", rate, points, channels), "-o", "recording.xmx")
    return "recording.xmx"


def new(what: str, form: str, rate: float, stored: str) -> None:
    setup = "import numpy; generator = numpy.random.default_rng(0)"
    numpy = partial(python, setup, NUMPY_SIGNAL.format(rate=rate, stored=stored))
    ours = labfmt("new", noisy(form, rate, 50_000_000), "-o", "out")
    beside(f"`new`, 50 million points of sine plus noise, to {what}", ours, "numpy", numpy)


def new_xmx() -> None:
    new("XMX", "xmx", 48e3, "values")


def new_siglent() -> None:
    new("a Siglent waveform", "siglent-bin", 1e9, "(values * 64 + 128.5).astype(numpy.uint8)")


def csv_to_xmx() -> None:
    run(LABFMT, "convert", recording(6_300_000, 2), "-o", "table.csv")
    work = f"{os.path.getsize('table.csv') / 1e6:.0f} MB of CSV, three columns, to XMX"
    polars = partial(python, "import polars", "polars.read_csv('table.csv')")
    ours = convert("table.csv", "xmx", heap_mib=128)
    beside(f"{work} in a 128 MiB heap", ours, "polars `read_csv`", polars)


def xmx_to(*targets: str) -> None:
    # A measure log counts whole milliseconds.
    source = recording(25_000_000, 4, rate=1e3)
    for target in targets:
        beside_cat(f"400 MB of XMX, four channels, to `{target}`", convert(source, target))


def xmx_to_wav() -> None:
    xmx_to("wav")


def xmx_to_npz() -> None:
    xmx_to("npz")


def xmx_to_instruments() -> None:
    xmx_to("sdf", "sdd", "xmx", "siglent-bin", "siglent-mlg", "siglent-slg")


def text_uff() -> None:
    source = recording(10_000_000, 1)
    beside("10 million values to text UFF", convert(source, "uff"), "CSV", convert(source, "csv"))


def from_uff() -> None:
    source = recording(500_000, 20)
    pyuff = partial(python, "import pyuff", "pyuff.UFF('in.uff').read_sets()")
    for form, what in (("uff", "text UFF"), ("uff58b", "UFF 58b")):
        run(LABFMT, "convert", source, "--to", form, "-o", "in.uff", "--force")
        work = f"10 million values of {what} to `.npy`"
        beside(work, convert("in.uff", "npy"), "pyuff `read_sets`", pyuff)


def from_sdfits() -> None:
    make("in.sdd", "sdd", "axis = { points = 16384 }\nrepeat = 2000")
    run(LABFMT, "convert", "in.sdd", "-o", "in.fits")
    work = "numpy.save(open('out', 'wb'), fits.getdata('in.fits', 1)['DATA'].astype('<f4'))"
    astropy = partial(python, "import numpy; from astropy.io import fits", work)
    beside(
        "2,000 SDFITS spectra of 16,384 to `.npy`", convert("in.fits", "npy"), "astropy", astropy
    )


def build() -> None:
    run(LABFMT, "dump", recording(25_000_000, 4), "-o", "dump.json")
    beside_cat("`build` of 400 MB of XMX from its dump", labfmt("build", "dump.json", "-o", "out"))


def set_copy() -> None:
    run(stream_program(), "xmx", "2048", "256", "blocks.xmx")
    ours = labfmt("set", "blocks.xmx", "channels.0.position=2", "-o", "out")
    cat = partial(fresh, "sh", "-c", "cat blocks.xmx > out")
    beside("`set -o` on 2 GiB of 1 KiB XMX blocks", ours, "`cat`", cat)


def archive() -> str:
    """Writes a folder of 10,000 small SDF files, and returns its name."""
    spectrum = 'axis = { domain = "frequency", step = 8, points = 401 }\nscans = 1'
    make("small.dat", "sdf", spectrum, 'variant = "rev2"\nfields."header.application" = "hp35670a"')
    Path("many").mkdir()
    for index in range(10_000):
        shutil.copy("small.dat", f"many/{index}.dat")
    return "many"


def check() -> None:
    work = "for path in glob.glob('many/*'): sdfascii.read_sdf_file(path)"
    sdfascii = partial(python, "import glob, sdfascii", work)
    beside("`check` on 10,000 small SDF files", labfmt("check", archive()), "sdfascii", sdfascii)


def table() -> None:
    folder, fields = archive(), ("common.date", "common.title", "measurement.block_size")
    ours = labfmt("table", folder, "--field", *fields, "--csv")
    beside("`table` of three fields on 10,000 SDF files", ours, "`check`", labfmt("check", folder))


def own_share(form: str) -> None:
    """`test` with a reader that prints a stored answer, less the time of that reader alone."""
    run(LABFMT, "gen", form, "--cover", "-o", form)
    files = json.loads(Path(form, "manifest.json").read_text("utf-8"))["files"]
    for file in files:
        answer = [{"id": trace["id"], "values": trace["values"]} for trace in file["traces"]]
        Path(f"{file['file']}.json").write_text(json.dumps(answer))
    reader = ("sh", "-c", 'exec cat "${0##*/}.json"')

    def alone() -> float:
        return sum(run(*reader, file["file"])[0] for file in files)

    ours = labfmt("test", form, "--no-damage", "--jobs", "1", "--", *reader, "{}")
    whole, theirs = (1e3 * seconds / len(files) for seconds in best(ours, alone))
    work = f"Its own share of `test {form}`, for each of {len(files)} files"
    share = whole - theirs
    row(
        work, f"{share:.1f} ms", f"a reader that is `cat`: {theirs:.1f} ms", f"{share / theirs:.2f}"
    )


def test_a_reader() -> None:
    for form in ("sdf", "sdd", "siglent-bin", "siglent-slg"):
        own_share(form)


ROWS = (
    new_xmx,
    new_siglent,
    csv_to_xmx,
    xmx_to_wav,
    xmx_to_instruments,
    xmx_to_npz,
    text_uff,
    from_uff,
    from_sdfits,
    build,
    set_copy,
    check,
    table,
    test_a_reader,
)
