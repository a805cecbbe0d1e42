"""The structures as their panel shows them, on white and much finer."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from msaview.gui.figures.pages import Figure
from msaview.gui.structure import overlay
from msaview.gui.structure.canvas import Canvas
from msaview.gui.style import colours
from msaview.gui.style.theme import LIGHT
from msaview.model.errors import MsaviewError

_WIDTH, _FINENESS = 640, 4


def structure_figure(canvas: Canvas | None) -> Figure:
    frame = canvas.follower.frame if canvas and canvas.isVisible() else None
    if canvas is None or frame is None:
        raise MsaviewError("the figure shows what the 3D panel shows, and that is empty or closed")
    height = round(_WIDTH * canvas.area.height() / canvas.area.width())

    def draw(painter: QPainter, _: int) -> None:
        size, ground = (_FINENESS * _WIDTH, _FINENESS * height), colours.channels(LIGHT.base)
        picture = frame.scene.picture(frame.camera, *size, frame.inks, ground)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(QRectF(0, 0, _WIDTH, height), overlay.as_image(picture))
        overlay.draw_legend(painter, frame.legend, height, _WIDTH, LIGHT)

    return Figure(_WIDTH, height + overlay.legend_height(frame.legend, _WIDTH), draw)
