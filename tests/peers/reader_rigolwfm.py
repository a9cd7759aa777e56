"""RigolWFM as a reader for `labfmt test siglent-bin --partial`. It gives up to four analog traces."""

import json
import sys

from RigolWFM import siglent


def read(path: str) -> list[dict[str, object]]:
    header = siglent.from_file(path).header
    return [
        {"id": channel.name.replace("CH", "C"), "values": values.tolist()}
        for channel, values in zip(header.ch, header.channel_data, strict=True)
        if values is not None
    ]


if __name__ == "__main__":
    json.dump(read(sys.argv[1]), sys.stdout)
