"""The Select menu."""

from msaview.editing import selecting
from msaview.gui.action import Action, Menu, on_session, when

_SELECTED = when(lambda s: s.document.selection)

MENU = Menu(
    "&Select",
    [
        Action(
            "select_all",
            "&All",
            on_session(lambda s: selecting.select_all(s.document)),
            ("Ctrl+A",),
        ),
        Action(
            "select_none",
            "&None",
            on_session(lambda s: s.document.selection.clear()),
            ("Ctrl+Shift+A",),
            enabled=_SELECTED,
        ),
        None,
        Action(
            "select_rows",
            "Whole &Rows",
            on_session(lambda s: selecting.widen_to_rows(s.document)),
            ("Ctrl+Shift+R",),
            enabled=_SELECTED,
        ),
        Action(
            "select_columns",
            "Whole &Columns",
            on_session(lambda s: selecting.widen_to_columns(s.document)),
            ("Ctrl+Shift+L",),
            enabled=_SELECTED,
        ),
        Action(
            "select_others",
            "The &Other Rows",
            on_session(lambda s: selecting.invert_rows(s.document)),
            ("Ctrl+I",),
        ),
    ],
)
