"""WAV files written and read by soundfile, and then left as a recorder that streamed or died would leave them."""

import struct

import numpy as np
import soundfile

SUBTYPES = ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW", "ALAW"]
# What ffmpeg, sox, arecord and GStreamer write to a pipe.
PLACEHOLDERS = [0, 0xFFFFFFFF, 0x7FFFFFFF, 0x7FFFF000, 0x80000000, 0x7FFF0000]


def write(rng, stem):
    path = stem.with_suffix(".wav")
    # An even count needs no pad byte, which a file without sizes could not tell from a sample.
    frames, channels, rate = (
        2 * rng.randint(2, 40),
        rng.randint(1, 5),
        rng.choice([1, 8000, 44100, 2_000_000]),
    )
    values = np.array([[rng.uniform(-1, 1) for _ in range(channels)] for _ in range(frames)])
    form, order = rng.choice(
        [("WAV", "LITTLE"), ("WAV", "BIG"), ("WAVEX", "FILE"), ("RF64", "FILE")]
    )
    soundfile.write(path, values, rate, rng.choice(SUBTYPES), order, form)
    found, rate = soundfile.read(path, always_2d=True)

    whole = bytearray(path.read_bytes())
    size = struct.Struct(">I" if order == "BIG" else "<I")
    if rng.random() < 0.4:
        at = whole.index(b"data")
        whole[at:at] = b"note" + size.pack(3) + b"odd\0"
    start = whole.index(b"data") + 8
    stored = len(whole) - start
    if rng.random() < 0.4:
        whole += b"LIST" + size.pack(16) + b"INFOISFT" + size.pack(4) + b"abc\0"
    size.pack_into(whole, 4, len(whole) - 8)
    if form != "RF64" and rng.random() < 0.6:
        stated = rng.choice([*PLACEHOLDERS, stored // 2, stored // 2])
        size.pack_into(whole, start - 4, stated)
        size.pack_into(whole, 4, min(start - 8 + stated, 0xFFFFFFFF))
    path.write_bytes(whole)
    return {
        "file": path,
        "traces": [{"x": np.arange(frames) / rate, "y": channel} for channel in found.T],
    }
