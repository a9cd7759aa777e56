"""Touchstone files, read by scikit-rf.

It takes the option line's words in one order only, so it reads a twin with that line in full. It also multiplies
every kind of parameter by the resistance, so its numbers are denormalised here, as the specification has it.
"""

import numpy as np
from skrf.io.touchstone import Touchstone

# The power of the resistance in parameters 11, 21, 12 and 22.
POWERS = {
    "S": [0, 0, 0, 0],
    "Z": [1, 1, 1, 1],
    "Y": [-1, -1, -1, -1],
    "H": [1, 0, 0, -1],
    "G": [-1, 0, 0, 1],
}
DEFAULTS = ["GHz", "S", "MA", "R 50"]


def line(rng, numbers):
    spelled = [rng.choice(["{:.6g}", "{:+.5E}", "{:.4f}"]).format(number) for number in numbers]
    text = "".join(rng.choice([" ", "\t", "   ", " \t"]) + word for word in spelled)
    return rng.choice([text, text.lstrip()]) + rng.choice(
        ["", "", " ", " ! 1 2 3", "!# Hz", "\n", '\n! "a, b']
    )


def write(rng, stem):
    ports = rng.choice([1, 2])
    parameter = rng.choice("SSYZGH" if ports == 2 else "SSYZ")
    ohms = rng.choice([50, 50, 75, 1, 12.5])
    options = [
        rng.choice(["Hz", "kHz", "MHz", "GHz"]),
        parameter,
        rng.choice(["RI", "MA", "DB"]),
        f"R {ohms}",
    ]
    stated = [word for word in options if word not in DEFAULTS or rng.random() < 0.5]
    rng.shuffle(stated)
    option_line = rng.choice([str.upper, str.lower, str])(
        rng.choice(["# ", "#", " #\t"]) + " ".join(stated)
    )

    frequencies = sorted(rng.sample(range(4, 400), rng.randint(2, 24)))
    if rng.random() < 0.4:
        frequencies = range(4, 4 + 3 * len(frequencies), 3)
    rows = [
        line(rng, [f / 4] + [rng.uniform(0.1, 2) for _ in range(2 * ports**2)]) for f in frequencies
    ]
    noise = [0.5, 2, 150][: rng.randint(0, 3)] if ports == 2 else []
    rows += [line(rng, [f] + [rng.uniform(0.1, 2) for _ in range(4)]) for f in noise]
    head = rng.choice(["", "! A network\n", "!\n\n" + "! long comment\n" * 400])
    tail = (
        rng.choice(["", " ! options"])
        + "\n"
        + "\n".join(rows)
        + rng.choice(["", "\n", "\n! end\n"])
    )

    path = stem.with_suffix(f".s{ports}p")
    path.write_text(head + "# " + " ".join(options) + tail)
    peer = Touchstone(str(path))
    path.write_text(head + option_line + tail, newline=rng.choice(["\n", "\r\n"]))

    traces = []
    for values, name, power in zip(
        peer.s_flat.T, ["11", "21", "12", "22"], POWERS[parameter], strict=False
    ):
        y = values * float(ohms) ** power
        unit = {0: "", 1: "Ohm", -1: "S"}[power]
        traces.append({"id": parameter + name, "unit": unit, "x": peer.f, "y": y, "y_slack": 1e-13})
    if noise:
        x, figure, size, angle, resistance = peer.noise.T
        values = {
            "NFmin": figure,
            "Gopt": size * np.exp(1j * np.radians(angle)),
            "Rn": resistance * ohms,
        }
        traces += [{"id": name, "x": x, "y": y} for name, y in values.items()]
    return {"file": path, "complex": True, "traces": traces}
