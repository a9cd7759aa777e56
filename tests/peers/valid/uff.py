"""Universal Files written and read by pyuff."""

import numpy as np
import pyuff

# Each system of dataset 164: its code, its factors, and its units of length and force.
SYSTEMS = [
    (1, 1.0, 1.0, "m", "N"),
    (5, 1000.0, 1000.0, "mm", "mN"),
    (7, 1 / 0.0254, 0.224808943, "in", "lbf"),
]


def function(rng, system):
    """A dataset 58, and the unit that it has."""
    count = rng.randint(2, 13)
    values = np.array([rng.uniform(-1, 1) * 10 ** rng.randint(-9, 9) for _ in range(2 * count)])
    is_complex, is_even, is_binary = (rng.random() < 0.5 for _ in range(3))
    x = (
        2.5 + 0.125 * np.arange(count)
        if is_even
        else np.array(sorted(rng.sample(range(999), count))) / 8
    )
    function_type = rng.choice([0, 1, 4, 6, 9])
    dataset = {
        "type": 58,
        "binary": int(is_binary),
        "id1": f"Point {rng.randrange(99)}",
        "func_type": function_type,
        "rsp_node": rng.randrange(9999),
        "rsp_dir": rng.choice([1, -2, 3]),
        "ref_node": 1,
        "ref_dir": 3,
        # pyuff writes the bytes of doubles even where it states single precision.
        "ord_data_type": rng.choice(([6, 5] if is_complex else [4, 2])[: 1 if is_binary else 2]),
        "abscissa_spacing": int(is_even),
        "abscissa_spec_data_type": rng.choice([0, 17, 18, 19, 20]),
        "ordinate_spec_data_type": 12,
        "orddenom_spec_data_type": {4: 13, 6: 13, 9: 18}.get(function_type, 0),
        "z_axis_spec_data_type": rng.choice([0, 17, 19]),
        "z_axis_value": rng.choice([0, 1500.5]),
        "x": x,
        "data": values.view(complex) if is_complex else values[:count],
    }
    if system is None:
        dataset["ordinate_axis_units_lab"] = "g^2" if function_type == 9 else "g"
        dataset["orddenom_axis_units_lab"] = {4: "N", 6: "N", 9: "Hz"}.get(function_type, "NONE")
        return dataset, {4: "g/N", 6: "", 9: "g^2/Hz"}.get(function_type, "g")
    motion = f"{system[3]}/s^2"
    return dataset, {4: f"({motion})/{system[4]}", 6: "", 9: f"({motion})^2/Hz"}.get(
        function_type, motion
    )


def write(rng, stem):
    path = stem.with_suffix(".uff")
    system = rng.choice([None, None, *SYSTEMS])
    datasets = []
    if system:
        code, length, force = system[:3]
        factors = {"length": length, "force": force, "temp": 1.0, "temp_offset": 273.15}
        datasets.append({"type": 164, "units_code": code, **factors})
    if rng.random() < 0.5:
        datasets.append(
            pyuff.prepare_15(
                node_nums=[1], def_cs=[0], disp_cs=[0], color=[8], x=[0.0], y=[0.0], z=[0.0]
            )
        )
    functions = [function(rng, system) for _ in range(rng.randint(1, 3))]
    pyuff.UFF(str(path)).write_sets(
        datasets + [dataset for dataset, _ in functions], "add", force_double=False
    )

    file = pyuff.UFF(str(path))
    found = [file.read_sets(index) for index, kind in enumerate(file.get_set_types()) if kind == 58]
    traces = [
        {
            "label": read["id1"],
            "unit": unit,
            "x": read["x"],
            "y": read["data"],
            "z": read["z_axis_value"],
        }
        for read, (_, unit) in zip(found, functions, strict=True)
    ]
    return {"file": path, "traces": traces}
