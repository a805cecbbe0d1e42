"""From a drawing to the bytes of an SVG, a PDF or a PNG. Text stays text in the first two."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRectF
from PySide6.QtGui import QColor, QImage, QPageSize, QPainter, QPdfWriter

from msaview.gui.figures.pages import POINTS_PER_PIXEL, Figure
from msaview.model.errors import MsaviewError
from msaview.model.progress import SILENT, Progress

KINDS: dict[str, tuple[str, ...]] = {"PDF": (".pdf",), "SVG": (".svg",), "PNG": (".png",)}
_PNG_SCALE = 2
_LONGEST_PNG_SIDE = 32_000


def encoded(figure: Figure, path: Path, progress: Progress = SILENT) -> bytes:
    """Only a PDF has pages. The others are one picture, without the paper's margins."""

    def draw(painter: QPainter, index: int) -> None:
        progress.report(index / figure.panel_count)
        figure.draw(painter, index)

    encoders, suffix = {".svg": _svg, ".pdf": _pdf, ".png": _png}, path.suffix.lower()
    if suffix not in encoders:
        raise MsaviewError(f"a figure's name must end in .svg, .pdf or .png, unlike {path.name}")
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    paper = figure.paper if suffix == ".pdf" else None
    encoders[suffix](replace(figure, draw=draw, paper=paper), buffer)
    return bytes(buffer.data().data())


def picture(figure: Figure, panels: range, scale: float) -> QImage:
    image = QImage((figure.page_size * scale).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        figure.paint(painter, panels)
    return image


def _svg(figure: Figure, buffer: QBuffer) -> None:
    from PySide6.QtSvg import QSvgGenerator

    generator, size = QSvgGenerator(), figure.page_size.toSize()
    generator.setOutputDevice(buffer)
    generator.setResolution(96)
    generator.setSize(size)
    generator.setViewBox(QRectF(0, 0, size.width(), size.height()))
    with QPainter(generator) as painter:
        figure.paint(painter, range(figure.panel_count))


def _pdf(figure: Figure, buffer: QBuffer) -> None:
    writer, size = QPdfWriter(buffer), figure.page_size * POINTS_PER_PIXEL
    writer.setResolution(96)
    writer.setCreator("msaview")
    writer.setPageSize(
        QPageSize(size, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        for panels in figure.pages:
            if panels.start:
                writer.newPage()
            figure.paint(painter, panels)


def _png(figure: Figure, buffer: QBuffer) -> None:
    longest = round(max(figure.page_size.toTuple()))
    if longest > _LONGEST_PNG_SIDE:
        raise MsaviewError(
            f"the picture would be {longest:,} pixels long; use PDF, or a smaller part"
        )
    scale = _PNG_SCALE if longest * _PNG_SCALE <= _LONGEST_PNG_SIDE else 1
    picture(figure, range(figure.panel_count), scale).save(buffer, "PNG")  # type: ignore[call-overload]
