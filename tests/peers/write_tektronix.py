"""Writes .wfm files with tm_data_types into a folder, and prints the values of each as JSON."""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import tm_data_types as tek


def main(folder: Path) -> None:
    codes = np.arange(-60, 60)
    written = {}

    def write(name: str, waveform: Any, values: Any) -> None:
        tek.write_file(str(folder / name), waveform)
        written[name] = np.asarray(values, float).ravel().tolist()

    for dtype in (np.int8, np.int16):
        analog = tek.AnalogWaveform()
        analog.y_axis_values = codes.astype(dtype)
        analog.y_axis_spacing = 0.25
        analog.y_axis_offset = 1.5
        write(f"{dtype.__name__}.wfm", analog, codes * 0.25 + 1.5)

    frames = tek.FastFrameAnalogWaveform.create_fastframe(3, 40, y_axis_spacing=0.5)
    for index, frame in enumerate(codes.astype(np.int16).reshape(3, 40)):
        frames.fill_frame(index, frame)
    write("frames.wfm", frames, codes * 0.5)

    iq = tek.IQWaveform()
    iq.meta_info = tek.IQWaveformMetaInfo(
        iq_center_frequency=1e6,
        iq_fft_length=60,
        iq_resolution_bandwidth=1e3,
        iq_span=1e6,
        iq_window_type="Blackharris",
    )
    iq.interleaved_iq_axis_values = codes.astype(np.int16)
    iq.iq_axis_spacing = 0.125
    # It stores that spacing as the offset too.
    write("iq.wfm", iq, codes * 0.125 + 0.125)

    digital = tek.DigitalWaveform()
    digital.y_axis_byte_values = codes.astype(np.int8)
    digital.trigger_index = 0
    write("digital.wfm", digital, [codes >> line & 1 for line in range(8)])
    json.dump(written, sys.stdout)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
