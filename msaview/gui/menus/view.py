"""The View menu."""

from msaview.gui import colours, theme
from msaview.gui.action import Action, Menu, always, on_session, when
from msaview.gui.menus.switches import switch
from msaview.gui.sequences.tab import TRACKS_SETTING, TREE_SETTING
from msaview.gui.session import Session

COLOUR_CHOICES = {name: scheme.title for name, scheme in colours.SCHEMES.items()}


def _zoom(session: Session, steps: int) -> None:
    """Around the cursor if it is in view, and otherwise the top left corner."""
    viewport, document = session.viewport, session.document
    row, column = document.selection.cursor
    line = int(document.order.lines[row])
    x = viewport.columns.position(column + 0.5) if column in viewport.columns.visible else 0.0
    y = viewport.lines.position(line + 0.5) if line in viewport.lines.visible else 0.0
    viewport.zoom_by(steps, x, y)


def _colours(name: str) -> Action:
    return Action(
        f"colours:{name}",
        COLOUR_CHOICES[name],
        on_session(lambda s: s.set_colours(name)),
        checked=lambda w: w.current.colours is colours.SCHEMES[name],
    )


def _theme(name: str) -> Action:
    return Action(
        f"theme:{name}",
        theme.CHOICES[name],
        lambda w: w.set_theme(name),
        enabled=always,
        checked=lambda w: w.settings.get(theme.SETTING, "system") == name,
    )


def _dock(name: str, title: str) -> Action:
    return Action(
        f"dock:{name}",
        title,
        lambda w: w.docks[name].setVisible(w.docks[name].isHidden()),
        checked=lambda w: not w.docks[name].isHidden(),
    )


MENU = Menu(
    "&View",
    [
        Action(
            "zoom_in",
            "Zoom &In",
            on_session(lambda s: _zoom(s, 1)),
            ("Ctrl++", "Ctrl+="),
            "magnify-plus-outline",
        ),
        Action(
            "zoom_out",
            "Zoom &Out",
            on_session(lambda s: _zoom(s, -1)),
            ("Ctrl+-",),
            "magnify-minus-outline",
        ),
        Action(
            "zoom_fit",
            "&Whole Alignment",
            on_session(lambda s: s.viewport.zoom_to_fit()),
            ("Ctrl+9",),
            "fit-to-screen-outline",
        ),
        Action(
            "zoom_normal",
            "&Normal Size",
            on_session(lambda s: s.viewport.reset_zoom()),
            ("Ctrl+0",),
            "format-letter-case",
        ),
        None,
        Menu("&Colours", [_colours(name) for name in COLOUR_CHOICES]),
        Menu("T&heme", [_theme(name) for name in theme.CHOICES]),
        None,
        Action(
            "sort_by_tree",
            "Show Rows in &Tree Order",
            on_session(lambda s: s.document.sort_by_tree()),
            enabled=when(lambda s: s.document.tree),
        ),
        Action(
            "file_order",
            "Show Rows in &File Order",
            on_session(lambda s: s.document.restore_order()),
        ),
        None,
        switch("show_tree", "Tree", TREE_SETTING),
        switch("show_tracks", "Score Tracks", TRACKS_SETTING),
        _dock("graph", "PO-MSA Graph"),
        _dock("versions", "Versions"),
        _dock("scoring", "Scoring"),
        Action("reset_layout", "&Reset Panels", lambda w: w.arrange_docks()),
    ],
)
