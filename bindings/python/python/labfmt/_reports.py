"""What the library says about a file."""

import reprlib
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Field:
    """One field of a file.

    Attributes:
        path: Its full path, such as `channels[0].window.kind`.
        value: An int, float, bool, str or bytes. A known code is its name.
        offset: Where it starts in the file.
        size: The bytes that it takes. A bit field gives the offset and size of its word.
        hidden: For text, what an instrument left after its NUL.
    """

    path: str
    value: Any
    offset: int
    size: int
    hidden: str | None

    def __repr__(self) -> str:
        # Samples can run to gigabytes.
        value = reprlib.repr(self.value[:64]) if isinstance(self.value, bytes) else repr(self.value)
        hidden = "" if self.hidden is None else f", hidden={self.hidden!r}"
        return f"Field({self.path!r}, {value}, offset={self.offset}, size={self.size}{hidden})"


@dataclass(frozen=True)
class FieldInfo:
    """What a field of a format is and means.

    Attributes:
        path: Its path, with `[*]` for each index.
        type: `text`, `bytes`, `code`, `bool`, or a number type such as `i16` or `f32`.
        size: The bytes that it takes, unless that varies.
        bits: The width of a bit field.
        meaning: What it means.
        unit: The unit of its value, where that is fixed.
        vendor_name: Its name in the vendor's document, which works in a path too.
        codes: The numbers of the known codes, by name.
    """

    path: str
    type: str
    size: int | None
    bits: int | None
    meaning: str
    unit: str | None
    vendor_name: str | None
    codes: dict[str, int]


@dataclass(frozen=True)
class Finding:
    """Something that is wrong or unusual in a file, or a run of like things.

    Attributes:
        code: A stable name for its kind, such as `bad-offset`.
        severity: `error` if data is missing or cannot be trusted, and otherwise `warning`.
        offset: Where the field starts in the file.
        path: The field.
        message: What is wrong, in a sentence.
        count: How many like findings this one stands for, itself included.
    """

    code: str
    severity: str
    offset: int
    path: str
    message: str
    count: int

    def __str__(self) -> str:
        line = f"{self.severity}[{self.code}] {self.path} at byte {self.offset}: {self.message}"
        return line + (f" (the first of {self.count} like this)" if self.count > 1 else "")


@dataclass(frozen=True)
class Change:
    """One field that was set.

    Attributes:
        path: Its full path.
        old: Its value before.
        new: Its value now.
        derived: Whether it followed another field, rather than being asked for.
    """

    path: str
    old: Any
    new: Any
    derived: bool


@dataclass(frozen=True)
class Peak:
    """The largest magnitude among a trace's valid points, before and after a calibration.

    Attributes:
        trace: The trace's id.
        old: Its peak before.
        old_unit: Its unit before.
        new: Its peak now.
        new_unit: Its unit now.
    """

    trace: str
    old: float
    old_unit: str
    new: float
    new_unit: str


@dataclass(frozen=True)
class Calibrated:
    """What `File.calibrate` did.

    Attributes:
        changes: The header fields that changed.
        peaks: Each trace that depends on what was corrected.
    """

    changes: list[Change]
    peaks: list[Peak]


@dataclass(frozen=True)
class Difference:
    """One way in which two files differ: in a field, or in a trace's samples.

    Attributes:
        path: The field, or the trace's id.
        left: For a field, its value in the first file, as text.
        right: For a field, its value in the second.
        count: For samples, how many points differ.
        first: For samples, the index of the first that does.
        largest: For samples, the largest difference between calibrated values.
    """

    path: str
    left: str | None
    right: str | None
    count: int | None
    first: int | None
    largest: float | None
