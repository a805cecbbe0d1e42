"""When actions are enabled."""

from msaview.gui.shell.action import when

OPEN = when()
SELECTED = when(lambda s: s.document.selection)
SEVERAL_ROWS = when(lambda s: len(s.document.current.rows) > 1)
ALIGNED = when(lambda s: not s.document.current.ragged and s.document.current.width)
SEVERAL_ALIGNED = when(
    lambda s: (
        len(s.document.current.rows) > 1
        and not s.document.current.ragged
        and s.document.current.width
    )
)
NUCLEOTIDES = when(lambda s: not s.document.alphabet.is_protein and s.document.current.width)
WITH_TREE = when(lambda s: s.document.trees.shown)
WITH_CONFIDENCE = when(lambda s: s.confidence.current)
WITH_REFERENCE = when(lambda s: s.looks.reference_row is not None)
COLUMNS_SELECTED = when(
    lambda s: (
        s.document.selection
        and s.document.selection.stop is not None
        and s.document.selection.first < s.document.current.width
    )
)
