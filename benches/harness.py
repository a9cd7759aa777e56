"""Timing commands and peers, and making their inputs."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parent.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
LABFMT = os.path.abspath(os.environ.get("LABFMT", TARGET / "release" / "labfmt"))
ROUNDS = int(os.environ.get("ROUNDS", "5"))

# Seconds, or seconds and memory.
Cost = TypeVar("Cost", float, tuple[float, int])


def run(*command: str, heap_mib: int = 0, codes: Sequence[int] = (0,)) -> tuple[float, int]:
    """The seconds and the peak resident KiB of a command, whose output is dropped."""
    if heap_mib:
        command = ("sh", "-c", f'ulimit -d {heap_mib * 1024} && exec "$@"', "sh", *command)
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        if os.waitstatus_to_exitcode(status) not in codes:
            errors.seek(0)
            sys.exit(f"{' '.join(command)} failed: {errors.read().decode()}")
    return seconds, usage.ru_maxrss


def fresh(*command: str, heap_mib: int = 0, codes: Sequence[int] = (0,)) -> float:
    """Times a command with its last output (`-o`, or else `out`) gone, and no writes in flight."""
    output = command[command.index("-o") + 1] if "-o" in command else "out"
    Path(output).unlink(missing_ok=True)
    os.sync()
    return run(*command, heap_mib=heap_mib, codes=codes)[0]


def python(setup: str, work: str) -> float:
    """Times a peer's `work`, without its start-up and `setup`."""
    Path("out").unlink(missing_ok=True)
    os.sync()
    clock = "time.perf_counter()"
    code = f"import time\n{setup}\nstart = {clock}\n{work}\nprint({clock} - start)"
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


def make(name: str, form: str, trace: str, top: str = "") -> None:
    signal = '[{ type = "sine", frequency = 1e3 }, { type = "ramp", to = 0.1 }]'
    recipe = f'version = 1\nformat = "{form}"\n{top}\n[[trace]]\n{trace}\nsignal = {signal}\n'
    Path("recipe.toml").write_text(recipe)
    run(LABFMT, "new", "recipe.toml", "-o", name, "--force")


def scope(name: str, points: int, variant: str = "2018") -> None:
    axis = f"axis = {{ rate = 1e9, points = {points} }}"
    make(name, "siglent-bin", axis, f'variant = "{variant}"')


def stream_program() -> str:
    if "LABFMT_STREAM" in os.environ:
        return os.environ["LABFMT_STREAM"]
    command = ["cargo", "bench", "--bench", "stream", "--no-run", "--message-format", "json"]
    lines = subprocess.check_output(command, cwd=ROOT, stderr=subprocess.DEVNULL).splitlines()
    built = (json.loads(line) for line in lines)
    return next(str(b["executable"]) for b in built if b.get("target", {}).get("name") == "stream")
