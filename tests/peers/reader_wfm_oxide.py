"""wfm-oxide as a reader for `labfmt test siglent-bin --partial`. It gives the analog channels."""

import json
import sys

from wfm_oxide import WfmOxide


def read(path: str) -> list[dict[str, object]]:
    waveform = WfmOxide(path)
    return [
        {"id": f"C{number}", "values": waveform.get_channel_data(number).tolist()}
        for number in waveform.enabled_channels
    ]


if __name__ == "__main__":
    json.dump(read(sys.argv[1]), sys.stdout)
