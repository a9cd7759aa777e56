"""Tables and pictures for a notebook. Text from a file is always escaped."""

import base64
import html
from collections.abc import Iterable, Sequence

from . import _native
from ._arguments import gathered
from ._errors import Error

MOST_ROWS = 40
# A display must not keep a notebook waiting, so more points than this are not drawn.
MOST_POINTS = 2_000_000


def _row(tag: str, cells: Iterable[object]) -> str:
    texts = (html.escape("" if cell is None else str(cell)) for cell in cells)
    return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"


def table(headings: Sequence[str], rows: Iterable[Iterable[object]], count: int) -> str:
    """The first of `count` rows."""
    body = "".join(_row("td", row) for row, _ in zip(rows, range(MOST_ROWS), strict=False))
    rest = f"<p>and {count - MOST_ROWS} more</p>" if count > MOST_ROWS else ""
    return f"<table>{_row('th', headings)}{body}</table>{rest}"


def picture(traces: list[_native.Trace]) -> str:
    if not 0 < sum(trace.scans * trace.points for trace in traces) <= MOST_POINTS:
        return ""
    try:
        png = gathered(lambda out: _native.plot(traces, out, {"format": "png", "size": (800, 400)}))
    except Error as error:
        return f"<p>{html.escape(str(error))}</p>"
    return f'<img alt="The traces" src="data:image/png;base64,{base64.b64encode(png).decode()}">'
