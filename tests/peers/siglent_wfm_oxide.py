"""Prints what wfm-oxide reads from a Siglent waveform, as JSON."""

import json
import sys

from wfm_oxide import WfmOxide


def main(path: str) -> None:
    waveform = WfmOxide(path)
    volts = {
        f"C{number}": waveform.get_channel_data(number).tolist()
        for number in waveform.enabled_channels
    }
    axis = {"start": waveform.x_origin, "step": waveform.x_increment}
    json.dump({"volts": volts, **axis}, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
