"""`msaview render`: a figure without a display."""

import os
import sys
from pathlib import Path

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.document.version import Version
from msaview.formats.reading import Loaded
from msaview.formats.writing import write_atomically
from msaview.model.errors import MsaviewError
from msaview.scoring.tally import Tally


def render(
    loaded: Loaded, path: Path, colour_choice: str | None, wrap: int | None, columns: range | None
) -> None:
    # On Windows the offscreen platform finds no fonts, and the usual one needs no display.
    os.environ["QT_QPA_PLATFORM"] = "windows" if sys.platform == "win32" else "offscreen"
    try:
        from PySide6.QtGui import QFontMetrics
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        raise MsaviewError(f"Qt cannot load: {error}") from None
    from msaview.gui.figures import alignment, cells, output, pages
    from msaview.gui.state.colouring import Colouring
    from msaview.gui.state.looks import Looks
    from msaview.gui.style import colours
    from msaview.gui.tracks.track_list import ENTROPY, SP

    choices = [name for name, scheme in colours.SCHEMES.items() if not scheme.is_measure]
    if colour_choice not in (None, *choices):
        raise MsaviewError(f"unknown colours {colour_choice!r}; choose from {', '.join(choices)}")
    _application = QApplication.instance() or QApplication(["msaview"])
    if not QFontMetrics(QApplication.font()).inFontUcs4(ord("A")):
        raise MsaviewError("a figure needs a font, and this system has none; install DejaVu, say")
    document = Document(loaded.alignment, "")
    version: Version = document.current
    tally = version.tally = version.tally or Tally(version.cells, version.alphabet)
    columns = (
        range(version.width)[columns.start : columns.stop] if columns else range(version.width)
    )
    span = slice(columns.start, columns.stop)
    tracks = [
        cells.Bars(track.title, values, track.limits(document), track.colour)
        for track, values in (
            (SP, tally.column_sp(document.scoring.scheme, span)),
            (ENTROPY, tally.column_entropy(span)),
        )
    ]
    looks = Looks(document)
    looks.colour_choice.set(colour_choice or colours.AUTOMATIC)
    rows, wrap = np.arange(len(version.rows)), wrap or alignment.USUAL_WRAP
    contents = alignment.Contents(rows, np.array(columns, np.intp), wrap, tracks)
    page = pages.Page() if path.suffix.lower() == ".pdf" else pages.Page("", font_points=8.25)
    figure = page.filled(
        alignment.AlignmentFigure(document, looks, Colouring(version, looks.colours), contents)
    )
    write_atomically(path, [output.encoded(figure, path)], may_pack=False)
