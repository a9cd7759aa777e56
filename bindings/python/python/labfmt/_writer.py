"""Streaming to a file."""

from __future__ import annotations

import datetime
import os
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from types import TracebackType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arguments, _native
from ._arguments import AnyPath, Value
from ._errors import Error, note, refused, warn

# The numbers that are pushed at a time, with and without a copy. Ctrl-C is noticed in between.
_COPIED_BLOCK, _BLOCK = 1 << 22, 1 << 24


@dataclass(frozen=True)
class Channel:
    """One signal of a `Writer`.

    Attributes:
        id: Its place in the file, such as `C3`. By default, the next free one.
        unit: The unit of its values.
        label: Its title.
        range: The lowest and highest value. A format that stores codes takes its scale from them.
        codes: The dtype of a converter's codes: int8, uint8, int16, uint16 or int32. Integer arrays
            are then taken as such codes, and stored exactly where the format has room for them.
        gain: With `codes`, the value of one step. It takes the place of `range`.
        offset: With `codes`, the value of code 0.
        response: Where it is measured, such as `3Z`.
    """

    id: str = ""
    _: KW_ONLY
    unit: str = ""
    label: str = ""
    range: tuple[float, float] = (-10.0, 10.0)
    codes: DTypeLike | None = None
    gain: float = 1.0
    offset: float = 0.0
    response: str | None = None


class Writer:
    """Writes channels to a file as they are measured, in flat memory.

    As a context manager it finishes the file when the block ends, even if that raises. Until
    then it holds the file's lock. A forked process cannot write to it, and leaves it alone on exit.

    Args:
        path: The file, which is replaced.
        format: One of `FORMATS` that can be streamed.
        channels: Its signals, or only how many there are.
        rate: Samples in a second.
        date: When the recording starts.
        variant: The revision or layout.
        settings: Header fields by path, such as a probe or a sample type. The values stay as written.
        clip: Store the nearest code for a value beyond its channel's range, instead of failing.
    """

    def __init__(
        self,
        path: AnyPath,
        format: str,
        channels: int | Channel | Iterable[Channel] = 1,
        *,
        rate: float,
        date: datetime.date | str | None = None,
        variant: str | None = None,
        settings: Mapping[str, Value] | None = None,
        clip: bool = False,
    ) -> None:
        if isinstance(channels, (int, np.integer)):
            if not 0 < channels <= 1 << 16:
                raise refused("channels", f"no format has {channels}")
            channels = [Channel()] * int(channels)
        described = [
            {**_options(channel, number), "date": date and _arguments.text_of(date)}
            for number, channel in enumerate(
                [channels] if isinstance(channels, Channel) else channels, 1
            )
        ]
        self._codes = [channel["codes"] for channel in described]
        self._gains = [channel["gain"] for channel in described]
        self._offsets = [channel["offset"] for channel in described]
        self._process = os.getpid()
        options = {
            "rate": rate,
            "variant": variant,
            "settings": _arguments.edits(settings or {}),
            "clip": clip,
        }
        self._inner = _native.Writer.create(os.fsdecode(path), format, described, options)

    def write(self, frames: ArrayLike) -> None:
        """Add frames: an array with a column for each channel, or a flat one for a single channel.

        It may be of any float or integer type, stride and byte order. Integers are codes if the
        channels have `codes`, and otherwise values. A masked one is NaN. Frames before a refused
        value may be kept.
        """
        if os.getpid() != self._process:
            raise refused("writer", f"it belongs to process {self._process}, and not to a fork")
        if type(frames) is not np.ndarray and np.ma.is_masked(frames):
            frames = self._without_codes(np.ma.asarray(frames))
        array, count = _arguments.numbers_in(frames, "frames", "biuf"), len(self._codes)
        if array.shape[1:] != (count,) and not (array.ndim == 1 and count == 1):
            raise refused("frames", f"expected shape (n, {count}), found {array.shape}")
        are_codes = array.dtype.kind in "iu" and any(self._codes)
        is_ready = array.flags.c_contiguous and array.dtype in (np.float32, np.float64)
        step = max(1, (_BLOCK if is_ready else _COPIED_BLOCK) // count)
        for start in range(0, max(1, len(array)), step):
            block = array[start : start + step]
            if are_codes:
                width = np.int16 if np.can_cast(block.dtype, np.int16) else np.int32
                numbers = _arguments.codes_in(block, np.dtype(width), "frames")
            else:
                numbers = _arguments.flat(block, _arguments.exact_type(block))
                warn(_arguments.roundings(block, numbers))
            self._inner.push(numbers)

    def _without_codes(self, frames: np.ma.MaskedArray[Any, Any]) -> ArrayLike:
        """Masked frames as values, since no code stands for NaN."""
        has_a_column_each = frames.shape[1:] == (len(self._codes),) or len(self._codes) == 1
        if frames.dtype.kind not in "iu" or not any(self._codes) or not has_a_column_each:
            return frames
        if not all(self._codes):
            raise refused("frames", "integers are codes, and not every channel has `codes`")
        values: ArrayLike = frames * np.array(self._gains, float) + np.array(self._offsets, float)
        return values

    def flush(self) -> None:
        """Make all that was written survive a kill of this process."""
        self._inner.flush()

    def close(self) -> None:
        """Finish the file. Closing it again does nothing, and nor does closing it in a fork."""
        if os.getpid() == self._process:
            self._inner.close()

    def __enter__(self) -> Writer:  # noqa: PYI034 (Python 3.10 has no `Self`)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            self.close()
        except Error as failure:
            if error is None:
                raise
            # The block's own exception says more, and must not be replaced.
            warn([note("file-damaged", "lost", f"the file could not be finished: {failure}")])


def _options(channel: Channel, number: int) -> dict[str, Any]:
    if not isinstance(channel, Channel):
        raise TypeError(f"expected a labfmt.Channel, found {type(channel).__name__}")
    if channel.codes is None and (channel.gain, channel.offset) != (1, 0):
        raise refused("gain", "it needs `codes`, the dtype of the converter's codes")
    return {
        **vars(channel),
        "id": channel.id or f"trace{number}",
        "range": tuple(channel.range),
        "codes": None if channel.codes is None else np.dtype(channel.codes).name,
    }
