"""Prints what one of four readers gets from each of some oscilloscope files, as JSON.

Usage: read_scopes.py READER FILE...

Each file gives a list of channels, with the values of all scans one after another, and the x of the
first two points. No reader adds a trigger's fraction of a step, or gives a segment its own x.
"""

import json
import sys
from typing import Any

import numpy as np

Channel = dict[str, list[float]]


def channel(values: Any, x: Any) -> Channel:
    return {
        "values": np.asarray(values, float).ravel().tolist(),
        "x": np.asarray(x, float).ravel()[:2].tolist(),
    }


def rigolwfm(path: str) -> list[Channel]:
    from RigolWFM.wfm import Wfm

    return [channel(own.volts, own.times) for own in Wfm.from_file(path).channels]


def wfm_oxide(path: str) -> list[Channel]:
    from wfm_oxide import WfmOxide

    file = WfmOxide(path)
    x = file.get_time_axis()
    return [channel(file.get_channel_data(own), x) for own in file.enabled_channels]


def lecroyscope(path: str) -> list[Channel]:
    from lecroyscope import Trace

    trace = Trace(path)
    return [channel(trace.voltage, trace.time)]


def tm_data_types(path: str) -> list[Channel]:
    from tm_data_types import DigitalWaveform, IQWaveform, read_file

    waveform: Any = read_file(path)
    x = waveform.normalized_horizontal_values
    if isinstance(waveform, DigitalWaveform):
        # Its first stream is the top bit.
        return [channel(waveform.get_nth_bitstream(7 - line), x) for line in range(8)]
    if isinstance(waveform, IQWaveform):
        values = waveform.normalized_vertical_values
        return [channel(np.column_stack([values.real, values.imag]), x[:1])]
    count = getattr(waveform, "num_frames", 1)
    frames = [waveform.frame(own) for own in range(count)] if count > 1 else [waveform]
    return [channel([frame.normalized_vertical_values for frame in frames], x)]


if __name__ == "__main__":
    readers = [rigolwfm, wfm_oxide, lecroyscope, tm_data_types]
    read = next(reader for reader in readers if reader.__name__ == sys.argv[1])
    json.dump([read(path) for path in sys.argv[2:]], sys.stdout)
