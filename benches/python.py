"""Measures the Python package beside its peers, in one process, and prints a table.

Usage: python benches/python.py [SECTION...]

It needs `pip install . -r benches/requirements.txt`, and 2 GiB in the temporary folder. The sides
of each ratio are run in turn, and the best of several rounds counts.
"""

import os
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial

import labfmt
import lecroyscope
import numpy as np
import RigolWFM.wfm
import sdfascii
import tm_data_types
import wfm_oxide
from numpy.typing import NDArray

ROUNDS = 7


def seconds(work: Callable[[], object]) -> float:
    """Times `work`, with no older output in its way or still in flight."""
    if os.path.exists("out"):
        os.remove("out")
        os.sync()
    start = time.perf_counter()
    result = work()
    elapsed = time.perf_counter() - start
    del result
    return elapsed


def best(*works: Callable[[], object]) -> list[float]:
    rounds = [[seconds(work) for work in works] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds, strict=True)]


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def waveform() -> None:
    codes = np.random.default_rng(1).integers(0, 256, 100_000_000, np.uint8)
    trace = labfmt.Trace(codes, rate=1e9, unit="V", gain=0.02, offset=-2.56)
    labfmt.build("siglent-bin", trace, variant="2018").save("big.bin")

    def ours() -> NDArray[np.float32]:
        return np.asarray(labfmt.read("big.bin").traces[0].read(dtype=np.float32))

    def oxide() -> object:
        return wfm_oxide.WfmOxide("big.bin").get_channel_data(1)

    def plain() -> NDArray[np.float32]:
        values = np.fromfile("big.bin", np.uint8, offset=0x800).astype(np.float32)
        values *= 0.02
        values -= 2.56
        return values

    for peer in (oxide, plain):
        np.testing.assert_allclose(np.asarray(peer())[::997], ours()[::997], atol=1e-5)
    own, *others = best(ours, oxide, plain)
    ratio, peers = min(others) / own, f"wfm-oxide: {others[0]:.3f} s; numpy: {others[1]:.3f} s"
    work = "100 million Siglent points to float32"
    row(work, f"{own:.3f} s", peers, f"{ratio:.1f} times as fast")


def scopes() -> None:
    codes = np.random.default_rng(1).integers(-32768, 32768, 100_000_000, np.int16)
    trace = labfmt.Trace(codes, rate=1e9, unit="V", gain=2**-13, offset=0.5)

    def ours(path: str) -> object:
        return labfmt.read(path).traces[0].read(dtype=np.float32)

    def rigolwfm(path: str) -> object:
        return RigolWFM.wfm.Wfm.from_file(path).channels[0].volts

    def oxide(path: str) -> object:
        return wfm_oxide.WfmOxide(path).get_channel_data(1)

    def lecroy(path: str) -> object:
        return lecroyscope.Trace(path).voltage

    def tektronix(path: str) -> object:
        return tm_data_types.read_file(path).normalized_vertical_values

    def by_hand(offset: int, path: str) -> object:
        values = np.fromfile(path, np.int16, len(codes), offset=offset).astype(np.float32)
        values *= 2**-13
        values += 0.5
        return values

    # Keysight's samples need no scaling, so numpy by hand would only be a read.
    peers: dict[str, dict[str, Callable[[str], object]]] = {
        "lecroy-trc": {"wfm-oxide": oxide, "lecroyscope": lecroy, "numpy": partial(by_hand, 357)},
        "keysight-bin": {"wfm-oxide": oxide},
        "tek-wfm": {"tm_data_types": tektronix, "numpy": partial(by_hand, 838)},
    }
    for format, own_peers in peers.items():
        readers = own_peers | {"RigolWFM": rigolwfm}
        path = "big." + format.split("-")[1]
        labfmt.build(format, trace).save(path)
        expected = codes[::997] * 2**-13 + 0.5
        for read in (ours, *readers.values()):
            np.testing.assert_allclose(np.asarray(read(path))[::997], expected, atol=1e-5)
        own, *others = best(*(partial(read, path) for read in (ours, *readers.values())))
        times = "; ".join(f"{name}: {it:.3f} s" for name, it in zip(readers, others, strict=True))
        work = f"100 million `{format}` points to float32"
        row(work, f"{own:.3f} s", times, f"{min(others) / own:.1f} times as fast")
        os.remove(path)


def small() -> None:
    def ours(path: str) -> object:
        return labfmt.read(path).traces[0].values

    def repeat(read: Callable[[str], object], path: str) -> None:
        for _ in range(5000):
            read(path)

    spectrum = labfmt.Trace(np.linspace(1, 2, 401), x_step=8, kind="power-spectrum", unit="V^2")
    fields = {"header.application": "hp35670a"}
    labfmt.build("sdf", spectrum, variant="rev2", fields=fields).save("small.dat")
    paths = {"A made SDF spectrum of 401 lines": "small.dat"}
    if corpus := os.environ.get("LABFMT_CORPUS"):
        paths |= {f"The real {it}": f"{corpus}/sdf/{it}" for it in ("SDF3KHZ.DAT", "HP35665A.DAT")}
    for name, path in paths.items():
        own, theirs = best(*(partial(repeat, it, path) for it in (ours, sdfascii.read_sdf_file)))
        times, ratio = (f"{own * 200:.1f} µs", f"sdfascii: {theirs * 200:.1f} µs"), theirs / own
        row(f"{name}: open, and take its values", *times, f"{ratio:.1f} times as fast")


def writing() -> None:
    def stream(format: str, frames: NDArray[np.float32]) -> None:
        with labfmt.Writer("out", format, frames.shape[1], rate=1000) as writer:
            writer.write(frames)

    values = np.random.default_rng(1).random(1 << 26, np.float32)
    for format in ("sdf", "xmx", "siglent-bin", "siglent-mlg", "siglent-slg"):
        for channels in (1, 4):
            frames = values.reshape(-1, channels)
            own, theirs = best(partial(stream, format, frames), partial(frames.tofile, "out"))
            work = f"The `{format}` writer, 256 MiB of float32 as {len(frames):,} x {channels}"
            times, ratio = (f"{own:.3f} s", f"`tofile`: {theirs:.3f} s"), own / theirs
            row(work, *times, f"{ratio:.2f} times as long")


def main() -> None:
    sections = {section.__name__: section for section in (waveform, scopes, small, writing)}
    warnings.simplefilter("ignore", labfmt.LossWarning)
    print("| Work | labfmt | Peer | Ratio |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or sections:
            sections[name]()


if __name__ == "__main__":
    main()
