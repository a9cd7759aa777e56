"""SDFITS tables written by astropy, with x from its WCS."""

import warnings

import numpy as np
from astropy import units
from astropy.io import fits
from astropy.wcs import WCS

REST = 1.420405751e9
# Each type of axis: a typical value and step in its first unit, its units, the algorithms that suit it, and our unit.
SPECTRAL = {
    "FREQ": (
        1.4e9,
        1e6,
        ["Hz", "kHz", "MHz", "GHz"],
        ["", "-LSR", "-OBS", "-LOG", "-W2F", "-V2F"],
        "Hz",
    ),
    "VRAD": (3e5, 2e4, ["m/s", "km/s", "km s-1"], ["", "-W2F", "-V2F"], "km/s"),
    "VOPT": (3e6, 2e5, ["m/s", "km/s"], ["", "-F2W", "-V2W"], "km/s"),
    "VELO": (3e6, 2e5, ["m/s", "km/s"], ["", "-F2V", "-W2V"], "km/s"),
    "FELO": (3e6, 2e5, ["m/s", "km/s"], ["-HEL", "-LSR"], "km/s"),
    "WAVE": (0.21, 1e-3, ["m", "cm", "mm"], ["", "-LOG", "-F2W", "-V2W"], None),
    "ZOPT": (0.1, 1e-3, [""], ["", "-F2W"], None),
}
TYPES = {"B": "u1", "I": "i2", "J": "i4", "K": "i8", "E": "f4", "D": "f8", "C": "c8", "M": "c16"}
# A column, the header word that it becomes, that word's value and unit, and the units that the column may have.
WORDS = [
    ("TSYS", "STSYS", 25.0, "K", ["K", "mK"]),
    ("EXPOSURE", "EFFINT", 90.0, "s", ["s", "ms", "min"]),
    ("VELOCITY", "VELOCITY", 12.0, "km/s", ["m/s", "km/s"]),
    ("BANDWID", "BW", 12.5, "MHz", ["Hz", "MHz"]),
    ("AZIMUTH", "AZ", 120.0, "deg", ["deg", "rad"]),
]


class Table:
    """Gathers values that may each be a keyword or a column."""

    def __init__(self, rng, rows):
        self.rng, self.rows, self.columns, self.cards = rng, rows, [], {}

    def add(self, name, value, unit=None):
        if unit is None and self.rng.random() < 0.5:
            self.cards[name] = value
        else:
            form = "16A" if isinstance(value, str) else "D"
            spelled = name.lower() if self.rng.random() < 0.2 else name
            self.columns.append(fits.Column(spelled, form, unit=unit, array=[value] * self.rows))


def spectral_axis(rng, table, number, points):
    """Describes the axis, and returns its values and their unit."""
    kind = rng.choice(list(SPECTRAL))
    value, step, spellings, algorithms, ours = SPECTRAL[kind]
    unit = rng.choice(spellings)
    ctype = kind + rng.choice(algorithms)
    scale = units.Unit(spellings[0]).to(unit)
    value, step, pixel = (
        value * scale,
        step * scale * rng.choice([1, -1]),
        rng.choice([1.0, 0.0, 2.5, -7.0]),
    )
    table.add(f"CTYPE{number}", ctype)
    table.add(f"CRPIX{number}", pixel)
    if unit and rng.random() < 0.4:
        table.add(f"CRVAL{number}", value, unit)
        other = rng.choice(spellings)
        table.add(f"CDELT{number}", step * units.Unit(unit).to(other), other)
    else:
        if unit != spellings[0] or (unit and rng.random() < 0.5):
            table.add(f"CUNIT{number}", unit)
        table.add(f"CRVAL{number}", value)
        steps = [{"CDELT{0}": step}, {"CD{0}_{0}": step}, {"CDELT{0}": step / 4, "PC{0}_{0}": 4.0}]
        for name, amount in rng.choice(steps).items():
            table.add(name.format(number), amount)
    image = {
        "CTYPE1": ctype,
        "CRVAL1": value,
        "CDELT1": step,
        "CRPIX1": pixel,
        "CUNIT1": unit,
        "RESTFRQ": REST,
    }
    with warnings.catch_warnings(action="ignore"):
        world = WCS(fits.Header(image)).wcs_pix2world(np.arange(points), 0)[0]
    return world * units.Unit(spellings[0]).to(ours or unit), ours or unit


def spectra(rng, rows, shape):
    """The column of spectra, and the keywords that say how its numbers are scaled."""
    letter = rng.choice(list(TYPES))
    size = int(np.prod(shape))
    stored = np.array([[rng.randrange(100) for _ in range(size)] for _ in range(rows)]).astype(
        TYPES[letter]
    )
    cards = {}
    if letter in "CM":
        stored *= 1 - 0.5j
    elif rng.random() < 0.5:
        cards = {"TSCAL": rng.choice([1, 0.25, -2.0]), "TZERO": rng.choice([0, 1000, 0.5])}
    if letter in "BIJK" and rng.random() < 0.5:
        cards["TNULL"] = np.iinfo(stored.dtype).max
        stored[0, :2] = [cards["TNULL"], cards["TNULL"] - 1]
    name = rng.choice(["DATA", "SPECTRUM", "data"])
    form = rng.choice([f"{size}{letter}"] * 2 + [f"P{letter}()", f"Q{letter}()"])
    return fits.Column(name, form, unit="Jy", array=stored), cards


def write(rng, stem):
    rows, points, polarisations = rng.randint(1, 3), rng.randint(2, 9), rng.choice([1, 1, 2, 4])
    order = ["spectral", "RA", "DEC", "STOKES"]
    rng.shuffle(order)
    shape = [{"spectral": points, "STOKES": polarisations}.get(name, 1) for name in order]
    table = Table(rng, rows)
    x, x_unit = spectral_axis(rng, table, order.index("spectral") + 1, points)
    for name, value in [("RA", 83.75), ("DEC", -5.5), ("STOKES", -5.0)]:
        table.add(f"CTYPE{order.index(name) + 1}", name)
        table.add(f"CRVAL{order.index(name) + 1}", value)
    table.add(rng.choice(["RESTFREQ", "RESTFRQ"]), REST)
    table.add("OBJECT", "M'31")
    facts = {"XSOURCE": 83.75, "YSOURCE": -5.5, "RESTFREQ": REST / 1e6}
    for column, word, value, unit, spellings in WORDS:
        stated = rng.choice(spellings)
        table.add(column, value * units.Unit(unit).to(stated), stated)
        facts[word] = value

    data, scaling = spectra(rng, rows, shape)
    number = rng.randint(0, len(table.columns)) + 1
    table.columns.insert(number - 1, data)
    hdu = fits.BinTableHDU.from_columns(table.columns, name="SINGLE DISH")
    hdu.header.update(table.cards)
    path = stem.with_suffix(".fits")
    others = [fits.ImageHDU(np.zeros((3, 3)))] * rng.randint(0, 1)
    fits.HDUList([fits.PrimaryHDU(), *others, hdu]).writeto(path)
    stored = np.array(
        [np.ravel(row) for row in fits.getdata(path, "SINGLE DISH").field(number - 1)]
    )

    # These go in last, since astropy would apply them to the numbers as it writes.
    cards = {f"{name}{number}": value for name, value in scaling.items()}
    if rng.random() < 0.6:
        cards[f"TDIM{number}"] = str(tuple(shape)).replace(" ", "")
    else:
        cards.update({f"MAXIS{axis}": length for axis, length in enumerate(shape, 1)})
    add_cards(path, cards)

    values = stored.astype(complex if np.iscomplexobj(stored) else float)
    values = values * scaling.get("TSCAL", 1) + scaling.get("TZERO", 0)
    values[stored == scaling.get("TNULL")] = np.nan
    spectral = len(shape) - 1 - order.index("spectral")
    common = {
        "x": x,
        "x_unit": x_unit,
        "x_slack": abs(x[1] - x[0]) * 1e-8,
        "unit": "Jy",
        "label": "M'31",
    }
    if x_unit in ("Hz", "km/s"):
        common["facts"] = facts
    traces = [
        {**common, "y": np.moveaxis(row.reshape(shape[::-1]), spectral, -1)} for row in values
    ]
    return {"file": path, "traces": traces}


def add_cards(path, cards):
    """To the last header, leaving the data as they are."""
    with fits.open(path) as file:
        place = file.fileinfo(len(file) - 1)
    whole = path.read_bytes()
    header = fits.Header.fromstring(whole[place["hdrLoc"] : place["datLoc"]])
    header.update(cards)
    path.write_bytes(
        whole[: place["hdrLoc"]] + header.tostring().encode() + whole[place["datLoc"] :]
    )
