"""The colours that tie selected rows, and bundles, to their paths through the graph."""

from msaview.editing.document.document import Document

PATH_COLOURS = (
    "#2f7de1",
    "#e8710a",
    "#1e9e57",
    "#c5399f",
    "#8a63d2",
    "#12a4af",
    "#d93025",
    "#a68a00",
)


def path_colours(document: Document) -> dict[int, str]:
    """A colour for each selected row, from the top, if they are few enough to have one each."""
    rows = document.picked_rows
    if len(rows) > len(PATH_COLOURS):
        return {}
    return dict(zip(document.order.as_shown(rows).tolist(), PATH_COLOURS, strict=False))
