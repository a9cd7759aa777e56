"""LabVIEW measurement files, read by lvm_read. It gives the columns and tags, of which the specification makes x."""

import lvm_read
import numpy as np

NAMES = ["Force", "Dev0/ai1", "left (raw)", 'the "probe', "Untitled 3"]
COMMENTS = ["", "", "", "ok", '"start', "17", "# no"]


def segment(rng, names, timing, x_columns, number):
    """The cells of a segment's header and rows. `timing` has each channel's count, start and step."""
    gap = [""] if x_columns == "Multi" else []

    def tag(name, values):
        return [name] + [cell for value in values for cell in [value, *gap]] + [""] * (not gap)

    tags = [
        tag("Samples", [str(count) for count, _, _ in timing]),
        tag("Date", ["2024/03/09"] * len(names)),
        tag("Time", ["14:45:00"] * len(names)),
        tag("Y_Unit_Label", ["g"] * len(names)),
        tag("X_Dimension", ["Time"] * len(names)),
        tag("X0", [number(start, "{:.16E}") for _, start, _ in timing]),
        tag("Delta_X", [number(step) for _, _, step in timing]),
    ]
    rng.shuffle(tags)
    headings = (
        [cell for name in names for cell in ["X_Value", name]] if gap else ["X_Value", *names]
    )
    lines = [["", ""], ["Channels", str(len(names))] + [""] * (len(headings) - 1), *tags]
    lines += [["***End_of_Header***", ""], [*headings, "Comment"]]
    longest, first, spacing = max(timing, key=lambda channel: channel[0])
    for row in range(longest):
        cells = [] if gap else [number(first + row * spacing) if x_columns == "One" else ""]
        for count, start, step in timing:
            value = (
                "NaN"
                if rng.random() < 0.05
                else number(rng.uniform(-9, 9), rng.choice(["{:.6f}", "{:.6E}"]))
            )
            pair = [number(start + row * step), value] if row < count else ["", ""]
            cells += pair if gap else pair[1:]
        lines.append(cells + [comment for comment in [rng.choice(COMMENTS)] if comment])
    return lines


def write(rng, stem):
    separator = rng.choice("\t\t,;")
    mark = "." if separator == "," else rng.choice(".,")
    x_columns = rng.choice(["No", "One", "Multi"])
    names = rng.sample(NAMES, rng.randint(1, 4))
    timing = [
        (rng.randint(2, 20), rng.choice([0, 0, -0.5]), rng.choice([0.001, 0.25, 2])) for _ in names
    ]
    if rng.random() < 0.4:
        timing = timing[:1] * len(names)

    def number(value, form="{:.6f}"):
        return form.format(value).replace(".", mark)

    lines = [["LabVIEW Measurement", ""], ["Writer_Version", "2"], ["Reader_Version", "2"]]
    lines += [
        ["Separator", {"\t": "Tab", ",": "Comma", ";": "Semicolon"}[separator]],
        ["Decimal_Separator", mark],
    ]
    lines += [["Multi_Headings", "Yes"], ["Date", "2024/03/09"], ["Time", "14:45:00"]]
    lines += [["X_Columns", x_columns]] * (x_columns != "One" or rng.random() < 0.5) + [
        ["***End_of_Header***", ""]
    ]
    segments, are_joined = rng.choice([1, 1, 2, 3]), rng.random() < 0.5
    for index in range(segments):
        moved = [
            (count, start + are_joined * index * count * step, step)
            for count, start, step in timing
        ]
        lines += segment(rng, names, moved, x_columns, number)
    text = "".join(separator.join(cells) + "\n" for cells in lines)
    peer = lvm_read.read_str(text)

    # lvm_read knows no special blocks, so they go in once it has read the text.
    special = (
        f"***Start_Special***\nPacket_Notes\n1{separator}2\nX0{separator}7\n***End_Special***\n"
    )
    path = stem.with_suffix(".lvm")
    path.write_text(
        text.replace("Channels", rng.choice(["", special]) + "Channels"),
        newline=rng.choice(["\n", "\r\n"]),
    )

    traces = []
    for channel, name in enumerate(names):
        column = peer[0]["Channel names"].index(name)
        tagged = 2 * channel if x_columns == "Multi" else channel
        xs, ys = [], []
        for part in [peer[index] for index in range(segments)]:
            count = part["Samples"][tagged]
            xs.append(part["X0"][tagged] + np.arange(count) * part["Delta_X"][tagged])
            ys.append(part["data"][:count, column])
        x = np.concatenate(xs) if are_joined else xs[0]
        traces.append({"id": name, "unit": "g", "x": x, "x_slack": 1e-12, "y": np.concatenate(ys)})
    return {"file": path, "traces": traces}
