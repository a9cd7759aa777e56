"""Save the same two channels with NumPy and SciPy in many ways, and print the file names as JSON."""

import json
import sys
from pathlib import Path

import numpy as np
from scipy.io import wavfile

CHANNELS = np.array([[0.5, -0.25], [-1.0, 0.75], [0.0, 0.125]])


def write_all(folder: Path) -> None:
    for code in ["<f2", ">f2", "<f4", ">f4", "<f8", ">f8"]:
        for layout in [np.ascontiguousarray, np.asfortranarray]:
            order = "big" if code.startswith(">") else "little"
            np.save(
                folder / f"{code[1:]}_{order}_{layout.__name__}.npy",
                layout(CHANNELS.astype(code)),
            )
    for major in [2, 3]:
        with (folder / f"version{major}.npy").open("wb") as file:
            np.lib.format.write_array(file, CHANNELS, version=(major, 0))
    wavfile.write(folder / "u8.wav", 1, (CHANNELS * 128 + 128).astype(np.uint8))
    wavfile.write(folder / "i16.wav", 1, (CHANNELS * 2**15).astype(np.int16))
    wavfile.write(folder / "i32.wav", 1, (CHANNELS * 2**31).astype(np.int32))
    wavfile.write(folder / "f32.wav", 1, CHANNELS.astype(np.float32))
    wavfile.write(folder / "f64.wav", 1, CHANNELS)
    np.savetxt(
        folder / "savetxt.txt",
        np.column_stack([np.arange(3), CHANNELS]),
        header="time a b",
    )


if __name__ == "__main__":
    write_all(Path(sys.argv[1]))
    print(json.dumps(sorted(path.name for path in Path(sys.argv[1]).iterdir())))
