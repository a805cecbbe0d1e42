"""A stretch of the PO-MSA, as the panel draws it but without its cached pictures."""

from dataclasses import replace

from PySide6.QtGui import QPainter

from msaview.gui.figures.pages import Figure
from msaview.gui.graph.canvas import Canvas
from msaview.gui.graph.picture import Picture
from msaview.gui.style.theme import LIGHT
from msaview.model.errors import MsaviewError


def graph_figure(canvas: Canvas) -> Figure:
    geometry = canvas.follower.geometry
    if geometry is None or not canvas.isVisible():
        raise MsaviewError(
            "the figure shows what the graph panel shows, and that is empty or closed"
        )
    geometry, routes, document = replace(geometry), canvas.routes(), canvas.document

    def draw(painter: QPainter, _: int) -> None:
        painter.setClipRect(0, 0, geometry.width, geometry.height)
        picture = Picture(
            painter, geometry, canvas.looks.residue_colours, document.alphabet, LIGHT, stamps=False
        )
        picture.draw(routes, document.current.width)

    return Figure(geometry.width, geometry.height, draw)
