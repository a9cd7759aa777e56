"""Prints what RigolWFM reads from a Siglent waveform, as JSON.

The start of x is left out, because RigolWFM subtracts the delay that real files add.
"""

import json
import sys

from RigolWFM import siglent


def main(path: str) -> None:
    header = siglent.from_file(path).header
    volts = {
        f"C{index + 1}": values.tolist()
        for index, values in enumerate(header.channel_data)
        if values is not None
    }
    json.dump({"volts": volts, "step": header.x_increment}, sys.stdout)


if __name__ == "__main__":
    main(sys.argv[1])
