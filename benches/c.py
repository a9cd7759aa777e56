"""Measures streaming from C beside `fwrite` of the same bytes, for docs/performance.md.

Usage: python benches/c.py [FORMAT...]

It needs Linux, a C compiler and 4 GiB in the temporary folder. The program, stream.c, hands over
1 GiB in blocks of 4096 frames. Each pair is run in turn, and the best of several rounds counts.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ROUNDS = 3

# Each format is given the type that it stores.
CASES = (
    ("xmx", "f32", 1),
    ("xmx", "f32", 4),
    ("sdf", "f32", 4),
    ("sdf", "i16", 4),
    ("siglent-mlg", "f32", 4),
    ("siglent-slg", "i16", 4),
    ("siglent-bin", "i16", 1),
    ("siglent-bin", "i16", 4),
)


def build(folder: Path) -> Path:
    install = ["make", "-s", "-C", str(ROOT / "bindings" / "c"), "install", f"PREFIX={folder}"]
    subprocess.run(install, check=True)
    sources = [str(ROOT / "benches" / "stream.c"), f"-I{folder}/include"]
    library = [f"-L{folder}/lib", "-llabfmt", f"-Wl,-rpath,{folder}/lib"]
    subprocess.run(["cc", "-O2", *sources, *library, "-o", f"{folder}/stream"], check=True)
    return folder / "stream"


def seconds(program: Path, form: str, samples: str, channels: int) -> float:
    """Times one run, with no older writes still in flight."""
    out = program.with_name("out")
    out.unlink(missing_ok=True)
    os.sync()
    start = time.perf_counter()
    subprocess.run([str(program), form, samples, str(channels), str(out)], check=True)
    return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        program = build(Path(folder))
        print("| Streaming 1 GiB from C | labfmt | `fwrite` | Ratio |\n|---|---|---|---|")
        for form, samples, channels in CASES:
            if sys.argv[1:] and form not in sys.argv[1:]:
                continue
            rounds = [
                [seconds(program, side, samples, channels) for side in (form, "fwrite")]
                for _ in range(ROUNDS)
            ]
            ours, plain = map(min, zip(*rounds, strict=True))
            print(
                f"| `{form}`, {channels} x {samples} | {ours:.2f} s | {plain:.2f} s "
                f"| {ours / plain:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
