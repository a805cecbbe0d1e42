"""From a drawing to the bytes of an SVG, a PDF or a PNG. Text stays text in the first two."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter

from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress

KINDS: dict[str, tuple[str, ...]] = {"SVG": (".svg",), "PDF": (".pdf",), "PNG": (".png",)}
MARGIN = 14
_PNG_SCALE = 2
_LONGEST_PNG_SIDE = 32_000
_TALLEST_PAGE = 3000


@dataclass(frozen=True)
class Figure:
    """A drawing that can be exported.

    Panels of one size, one under the other. `draw(painter, index)` draws one at the origin.
    """

    width: float
    panel_height: float
    draw: Callable[[QPainter, int], None]
    panel_count: int = 1

    def size(self, panels: int) -> QSize:
        return QSize(round(self.width + 2 * MARGIN), round(panels * self.panel_height + 2 * MARGIN))

    def paint(self, painter: QPainter, panels: range) -> None:
        painter.fillRect(QRectF(0, 0, *self.size(len(panels)).toTuple()), QColor("white"))
        for place, index in enumerate(panels):
            painter.save()
            painter.translate(MARGIN, MARGIN + place * self.panel_height)
            self.draw(painter, index)
            painter.restore()


def encoded(figure: Figure, path: Path, progress: Progress = SILENT) -> bytes:
    def draw(painter: QPainter, index: int) -> None:
        progress.report(index / figure.panel_count)
        figure.draw(painter, index)

    encoders = {".svg": _svg, ".pdf": _pdf, ".png": _png}
    if path.suffix.lower() not in encoders:
        raise MsaviewError(f"a figure's name must end in .svg, .pdf or .png, unlike {path.name}")
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    encoders[path.suffix.lower()](replace(figure, draw=draw), buffer)
    return bytes(buffer.data().data())


def _svg(figure: Figure, buffer: QBuffer) -> None:
    from PySide6.QtSvg import QSvgGenerator

    generator, size = QSvgGenerator(), figure.size(figure.panel_count)
    generator.setOutputDevice(buffer)
    generator.setResolution(96)
    generator.setSize(size)
    generator.setViewBox(QRectF(0, 0, size.width(), size.height()))
    with QPainter(generator) as painter:
        figure.paint(painter, range(figure.panel_count))


def _pdf(figure: Figure, buffer: QBuffer) -> None:
    each = min(figure.panel_count, max(1, int(_TALLEST_PAGE // figure.panel_height)))
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setCreator("msaview")
    writer.setPageSize(
        QPageSize(
            QSizeF(figure.size(each)) * 0.75,
            QPageSize.Unit.Point,
            "",
            QPageSize.SizeMatchPolicy.ExactMatch,
        )
    )
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        for first in range(0, figure.panel_count, each):
            if first:
                writer.newPage()
            figure.paint(painter, range(first, min(first + each, figure.panel_count)))


def _png(figure: Figure, buffer: QBuffer) -> None:
    size = figure.size(figure.panel_count)
    longest = max(size.width(), size.height())
    if longest > _LONGEST_PNG_SIDE:
        raise MsaviewError(
            f"the picture would be {longest:,} pixels long; use PDF, or a smaller part"
        )
    scale = _PNG_SCALE if longest * _PNG_SCALE <= _LONGEST_PNG_SIDE else 1
    image = QImage(size * scale, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        figure.paint(painter, range(figure.panel_count))
    image.save(buffer, "PNG")  # type: ignore[call-overload]
