"""Value change dumps, read by vcdvcd. It gives each change as text, of which the standard makes a number."""

import math

from vcdvcd import VCDVCD

KINDS = [
    ("wire", 1),
    ("reg", 1),
    ("wire", 8),
    ("reg", 64),
    ("wire", 200),
    ("integer", 32),
    ("real", 64),
]
CODES = ["!", "#", "$", '"', "%a", "b1", "r", "0", "~~"]


def change(rng, kind, width, code):
    if kind == "real":
        return f"{rng.choice('rR')}{rng.uniform(-9, 9):.16g} {code}"
    if width == 1:
        return rng.choice("0101xzXZ") + code
    bits = f"{rng.getrandbits(rng.choice([3, width, width])):b}"
    return f"{rng.choice('bB')}{rng.choice([bits, bits, bits.zfill(width), 'x', '1z'])} {code}"


def number(text, signal):
    if signal.var_type == "real":
        return float(text)
    if set(text) - set("01"):
        return math.nan
    is_negative = signal.var_type == "integer" and len(text) == int(signal.size) and text[0] == "1"
    return float(int(text, 2) - is_negative * 2 ** len(text))


def write(rng, stem):
    nets = [(*rng.choice(KINDS), code) for code in rng.sample(CODES, rng.randint(1, 6))]
    sections = [
        "$date\n Sat Mar  9 14:45:07 2024\n$end",
        "$version 1 $end",
        "$comment " + "word " * 2000 + "$end",
    ]
    lines = rng.sample(sections, rng.randint(0, 3))
    lines.append(
        f"$timescale {rng.choice([1, 10, 100])}{rng.choice(['', ' '])}{rng.choice(['s', 'us', 'ns', 'fs'])} $end"
    )
    lines.append("$scope module top $end")
    labels = []
    for scope in ["left", "right"]:
        lines.append(f"$scope {rng.choice(['module', 'task', 'begin'])} {scope} $end")
        # Every net is on the left, and some have an alias on the right.
        for index, (kind, width, code) in enumerate(
            nets if scope == "left" else rng.sample(nets, 1)
        ):
            lines.append(f"$var {kind} {width} {code} q{index} $end")
            labels.append(f"{scope}.q{index}")
        lines.append("$upscope $end")
    lines += [
        "$upscope $end",
        "$enddefinitions $end",
        "#0",
        "$dumpvars",
        *(change(rng, *net) for net in nets),
        "$end",
    ]
    times = sorted(rng.sample(range(1, 10 ** rng.choice([2, 12])), rng.randint(1, 12)))
    for time in times:
        lines += [
            f"#{time}",
            *(change(rng, *net) for net in rng.sample(nets, rng.randint(0, len(nets)))),
        ]
    path = stem.with_suffix(".vcd")
    path.write_text("\n".join(lines) + "\n", newline=rng.choice(["\n", "\r\n"]))

    peer = VCDVCD(str(path))
    traces = []
    for label in labels:
        signal = peer[f"top.{label}"]
        # The last value lasts until the dump ends.
        changes = signal.tv + [(times[-1], signal.tv[-1][1])] * (signal.tv[-1][0] < times[-1])
        x = [float(time * peer.timescale["timescale"]) for time, _ in changes]
        traces.append({"label": label, "x": x, "y": [number(text, signal) for _, text in changes]})
    return {"file": path, "traces": traces}
