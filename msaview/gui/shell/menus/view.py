"""The View menu."""

from msaview.gui.grid.names import DESCRIPTIONS_SETTING
from msaview.gui.shell.action import Action, Menu, always, on_session
from msaview.gui.shell.menus import codons, reference, tree
from msaview.gui.shell.menus.switches import switch
from msaview.gui.shell.panel_table import PANELS
from msaview.gui.shell.session import Session
from msaview.gui.shell.tab import LEGEND_SETTING, TRACKS_SETTING, TREE_SETTING
from msaview.gui.style import colours, theme
from msaview.gui.tracks.track_list import TRACKS
from msaview.gui.tracks.tracks import LOGO_SETTING

COLOUR_CHOICES = {name: scheme.title for name, scheme in colours.SCHEMES.items()}


def _zoom(session: Session, steps: int) -> None:
    """Around the cursor if it is in view, and otherwise the top left corner."""
    viewport, document = session.viewport, session.document
    row, column = document.selection.cursor
    line = int(document.order.lines[row])
    x = viewport.columns.position(column + 0.5) if column in viewport.columns.visible else 0.0
    y = viewport.lines.position(line + 0.5) if line in viewport.lines.visible else 0.0
    viewport.zoom_by(steps, x, y)


def _zoom_axis(axis: str, steps: int) -> Action:
    title, key = {
        ("columns", 1): ("Wider Columns", "Alt+Right"),
        ("columns", -1): ("Narrower Columns", "Alt+Left"),
        ("lines", 1): ("Taller Rows", "Alt+Down"),
        ("lines", -1): ("Lower Rows", "Alt+Up"),
    }[axis, steps]
    return Action(
        f"zoom:{axis}{steps:+}",
        title,
        on_session(lambda s: s.viewport.zoom_axis(getattr(s.viewport, axis), steps)),
        (key,),
    )


def _choose_colours(session: Session, name: str) -> None:
    session.cell_colours.choose(name)
    if session.looks.colours is not colours.SCHEMES[name]:
        needs = (
            "two rows with 3D structures"
            if name == colours.LDDT
            else "bases with a structure line, such as SS_cons"
        )
        session.messages.hint.set(f"Those colours need {needs}.")
        session.looks.follow_theme()  # so that the toolbar shows the colours that apply


def _colours(name: str) -> Action:
    return Action(
        f"colours:{name}",
        COLOUR_CHOICES[name],
        on_session(lambda s: _choose_colours(s, name)),
        checked=lambda w: w.current.looks.colours is colours.SCHEMES[name],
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
        lambda w: (
            w.docks.bring_forward(name) if w.docks[name].isHidden() else w.docks.put_back(name)
        ),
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
        Menu(
            "Zoom One &Axis",
            [_zoom_axis(axis, steps) for axis in ("columns", "lines") for steps in (1, -1)],
        ),
        None,
        Menu(
            "&Colours",
            [
                *map(_colours, COLOUR_CHOICES),
                None,
                switch("legend", "Show the &Legend", LEGEND_SETTING, False),
            ],
        ),
        Menu(
            "T&racks",
            [
                switch("show_tracks", "Show the Tracks", TRACKS_SETTING),
                None,
                switch("track:logo", "Sequence Logo", LOGO_SETTING, False),
                *(
                    switch(
                        track.setting.replace("s/", ":"), track.title, track.setting, track.is_usual
                    )
                    for track in TRACKS
                ),
            ],
        ),
        switch("descriptions", "Show &Descriptions", DESCRIPTIONS_SETTING, False),
        reference.MENU,
        codons.MENU,
        tree.TREE,
        tree.GRAPH,
        None,
        Menu(
            "&Panels",
            [
                switch("show_tree", "Tree", TREE_SETTING),
                *(_dock(kind.name, kind.title) for kind in PANELS),
                None,
                Action("reset_layout", "&Reset the Panels", lambda w: w.docks.arrange()),
            ],
        ),
        Menu("T&heme", [_theme(name) for name in theme.CHOICES]),
    ],
)
