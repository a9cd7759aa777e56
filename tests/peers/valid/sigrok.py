"""sigrok sessions, read by sigrok-cli."""

import re
import subprocess
import zipfile

import numpy as np

RATES = [
    "200 kHz",
    "2 mhz",
    "2M",
    "1.5 MHz",
    "24000000",
    "12 KHZ",
    "1 GHz",
    "500Hz",
    "3k",
    "33.333333 MHz",
    "1g",
]


def printed(path, *options):
    return subprocess.run(
        ["sigrok-cli", "-i", path, *options], capture_output=True, check=True
    ).stdout


def write(rng, stem):
    size = rng.choice([1, 1, 2, 3, 4])
    total = rng.choice([8 * size, 8 * size - 3, 8 * size + 8])
    probes = sorted({1, *rng.sample(range(1, total + 1), rng.randint(1, 5))})
    equals = rng.choice(["=", " = "])
    settings = [
        ("capturefile", "logic-1"),
        ("total probes", total),
        ("samplerate", rng.choice(RATES)),
    ]
    settings += [(f"probe{number}", f"D{number}") for number in probes] + [("unitsize", size)]
    metadata = "# A session\n[global]\nsigrok version=0.5.2\n\n[device 1]\n"
    metadata += "".join(f"{key}{equals}{value}\n" for key, value in settings)

    path = stem.with_suffix(".sr")
    chunks = [rng.randbytes(size * rng.randint(1, 9)) for _ in range(rng.choice([1, 3, 12]))]
    is_first_version = len(chunks) == 1 and rng.random() < 0.5
    with zipfile.ZipFile(
        path, "w", rng.choice([zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
    ) as archive:
        archive.writestr("version", "1" if is_first_version else "2")
        archive.writestr("metadata", metadata)
        for number, chunk in rng.sample(list(enumerate(chunks, 1)), len(chunks)):
            archive.writestr("logic-1" if is_first_version else f"logic-1-{number}", chunk)

    rate = int(re.search(rb"Samplerate: (\d+)", printed(path, "--show"))[1])
    words = np.frombuffer(printed(path, "-O", "binary"), np.uint8).reshape(-1, size)
    bits = np.unpackbits(words, axis=1, bitorder="little")
    x = np.arange(len(bits)) / rate
    stored = [number for number in probes if number <= 8 * size]
    return {
        "file": path,
        "traces": [{"id": f"D{number}", "x": x, "y": bits[:, number - 1]} for number in stored],
    }
