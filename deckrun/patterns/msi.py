"""MSI Planet's two planes, `.msi`."""

from __future__ import annotations

from typing import IO, TYPE_CHECKING

import numpy as np

from deckrun.errors import printable
from deckrun.patterns.exchange import Heading, write_rows

if TYPE_CHECKING:
    from numpy.typing import NDArray

MSI_FLOOR_DB = 100.0


def write_msi(
    heading: Heading, horizontal: NDArray[np.float64], vertical: NDArray[np.float64], stream: IO[str]
) -> None:
    """Write an MSI Planet file from the directivity, as a ratio, at each degree of its two planes."""
    peak = max(horizontal.max(), vertical.max())
    name = printable(heading.title).strip() or "untitled"
    stream.write(f"NAME {name}\nFREQUENCY {heading.frequency_hz / 1e6:.10g}\n")
    stream.write(f"GAIN {10 * np.log10(peak):.2f} dBi\nCOMMENT {heading.remark}\n")
    for keyword, directivity in (("HORIZONTAL", horizontal), ("VERTICAL", vertical)):
        loss_db = 10 * np.log10(peak / np.maximum(directivity, peak * 10 ** (-MSI_FLOOR_DB / 10)))
        stream.write(f"{keyword} {len(loss_db)}\n")
        write_rows("%d %.2f\n", [np.arange(len(loss_db)), loss_db], stream)
