"""The Rows and Columns submenus of Edit."""

import numpy as np

from msaview.editing.document.document import Document
from msaview.editing.edits import aligning, column_marking, content_edits, row_edits
from msaview.gui.forms.asking import ask_share, ask_text
from msaview.gui.shell.action import Action, Menu, on_document, on_session, when
from msaview.gui.shell.menus.conditions import (
    ALIGNED,
    COLUMNS_SELECTED,
    NUCLEOTIDES,
    OPEN,
    SELECTED,
    SEVERAL_ALIGNED,
    WITH_TREE,
)
from msaview.gui.shell.session import Session
from msaview.gui.shell.workspace import Workspace
from msaview.model.numbering import range_in
from msaview.model.wording import counted, listed

_ALL_SELECTED = when(lambda s: len(s.document.selection.rows) == len(s.document.current.rows))


def _rename(window: Workspace) -> None:
    document = window.current.document
    row = document.current.rows[document.selection.cursor.row]
    title = ask_text(
        window,
        "Rename",
        "The first word is the name, and the rest its description.",
        "Rename",
        row.title,
    )
    if title is not None and row in document.current.rows:
        index = document.current.rows.index(row)
        row_edits.rename(document, index, title)
        if range_in(title.strip()) and not document.current.rows[index].numbering.is_in_name:
            window.current.messages.tell(
                "That range is not as long as the row's, so it is only text: "
                "it numbers nothing, and follows no crop."
            )
        name = document.current.rows[index].name
        for version in (document.current, *document.versions):
            if any(each.name == name and each.id != row.id for each in version.rows):
                text = (
                    f"Another row has that name in “{version.label}”, so one of them gets a suffix."
                )
                window.current.messages.tell(text)
                break


def _remove_redundant(window: Workspace) -> None:
    sentence = (
        "Remove each row that has at least this share of its residues in common with a longer one."
    )
    if (
        identity := ask_share(window, "Remove redundant rows", sentence, "Remove", 0.95)
    ) is not None:
        aligning.remove_redundant_rows(window.current.jobs, identity)


def _delete_columns(session: Session) -> None:
    document = session.document
    selected = column_marking.selected_columns(document)
    hidden = int(np.isin(selected, document.current.marks.hidden).sum())
    content_edits.delete_columns(document)
    if hidden:
        session.messages.remark(
            f"Deleted {counted(len(selected), 'column')}, {hidden:,} of them hidden.", is_calm=False
        )


def _crop(session: Session) -> None:
    before = len(session.document.current.rows)
    content_edits.crop(session.document)
    session.viewport.reveal(None, 0)
    if lost := before - len(session.document.current.rows):
        text = f"That also removed {counted(lost, 'row')} outside the selection."
        session.messages.remark(text, is_calm=False)


def _drop_gappy(window: Workspace) -> None:
    document = window.current.document
    sentence = (
        "Drop each column in which more than this share of the rows have a gap, with its residues."
    )
    if document.current.notes.partition:
        sentence += " Rows that lack a whole part of the partition do not count there."
    else:
        sentence += " Rows under a tenth of the usual length, such as primers, do not count."
    trim(window, "Trim Gappy Columns", sentence, content_edits.ungappy_columns(document), 0.5)


def trim(
    window: Workspace, title: str, sentence: str, kept_at: content_edits.KeptAt, usual: float
) -> None:
    """Asks for the limit, and says beforehand what would go."""
    document = window.current.document
    sentence += " A codon stays unless all of it would go." * content_edits.has_codons(document)

    def foretell(share: float) -> str:
        kept, partition = kept_at(share), document.current.notes.partition
        parts = {each.name: kept[each.within(len(kept))] for each in partition}
        worst = sorted((own.mean(), name) for name, own in parts.items() if len(own))
        thinned = [
            f"{name} keeps {parts[name].sum():,} of {len(parts[name]):,}"
            for left, name in worst
            if left < 1
        ]
        dropped = f"This drops {(~kept).sum():,} of {counted(len(kept), 'column')}"
        partners = document.current.notes.partners(np.arange(len(kept)), len(kept))
        pairs = np.flatnonzero(partners > np.arange(len(kept)))
        if lost := np.count_nonzero(~(kept[pairs] & kept[partners[pairs]])):
            dropped += f", and {lost:,} of the structure's {counted(len(pairs), 'base pair')}"
        return f"{dropped}; {listed(thinned)}." if thinned else f"{dropped}."

    share = ask_share(window, title.capitalize(), sentence, "Trim", usual, foretell)
    if share is not None:
        count = content_edits.keep_columns(document, kept_at(share), title)
        window.current.messages.hint.set(f"Dropped {counted(count, 'column')}.")


def _hide_sparse(window: Workspace) -> None:
    sentence = "Hide each column in which fewer than this share of the rows have a residue."
    document = window.current.document
    below, whole = (
        column_marking.sparse_columns(document),
        counted(document.current.width, "column"),
    )

    def foretell(share: float) -> str:
        return f"This hides {len(below(share)):,} of {whole}."

    share = ask_share(window, "Hide sparse columns", sentence, "Hide", 0.5, foretell)
    if share is not None:
        column_marking.hide(document, columns := below(share))
        window.current.messages.hint.set(f"Hid {counted(len(columns), 'column')}.")


def _toggle_settled(document: Document) -> None:
    is_settled = not column_marking.are_settled(document)
    column_marking.settle(document, column_marking.selected_columns(document), is_settled)


def _show_columns(document: Document) -> None:
    """Those within the selection if it has any, and otherwise all."""
    selected = column_marking.selected_columns(document)
    has_some = document.selection and np.isin(selected, document.current.marks.hidden).any()
    column_marking.show(document, selected if has_some else None)


def _toggle_lock(session: Session) -> None:
    document = session.document
    document.lock.set(
        None if document.lock else range(*document.selection.columns(document.current.width))
    )


def _move(name: str, title: str, keys: str, direction: int) -> Action:
    run = on_session(
        lambda s: s.keyboard.edit(
            lambda document, count: row_edits.move_rows(document, direction * count), ""
        )
    )
    return Action(name, title, run, (keys,), enabled=SELECTED)


def _sort(title: str) -> Action:
    def run(session: Session) -> None:
        if row_edits.sort_by(session.document, row_edits.SORTS[title]):
            session.viewport.reveal(0, None)

    enabled = WITH_TREE if title == "Tree" else SELECTED if "Selected" in title else OPEN
    name = f"sort:{title.split()[0].lower()}"
    return Action(name, f"Sort by {title}", on_session(run), enabled=enabled)


def _sort_by_fit(session: Session) -> None:
    count = row_edits.sort_by_fit(session.document)
    session.viewport.reveal(0, None)
    session.messages.remark(
        f"The worst fits are on top. Selected: {counted(count, 'row')} far worse than the rest. "
        "Such rows are strangers, or relatives that are distant or badly aligned."
        if count
        else "The worst fits are on top. None in sight is clearly a stranger, but judge by eye."
    )


_BY_FIT = Action(
    "sort:fit", "Sort by Fit, the Worst First", on_session(_sort_by_fit), enabled=SEVERAL_ALIGNED
)
ROWS = Menu(
    "Ro&ws",
    [
        Action("rename", "&Rename…", _rename, ("F2",), enabled=SELECTED),
        _move("move_up", "Move &Up", "Ctrl+Up", -1),
        _move("move_down", "Move &Down", "Ctrl+Down", 1),
        Menu("&Sort", [*map(_sort, row_edits.SORTS), _BY_FIT]),
        None,
        Action(
            "hide_rows",
            "&Hide Rows",
            on_document(row_edits.hide_rows),
            ("Ctrl+Shift+H",),
            enabled=SELECTED,
        ),
        Action(
            "show_rows",
            "Show Hidden &and Collapsed Rows",
            on_document(row_edits.show_all_rows),
            enabled=when(lambda s: len(s.document.order) < len(s.document.current.rows)),
        ),
        None,
        Action(
            "duplicate_rows",
            "Du&plicate Rows",
            on_document(content_edits.duplicate_rows),
            ("Ctrl+D",),
            enabled=SELECTED,
        ),
        Action(
            "delete_rows",
            "De&lete Rows",
            on_document(content_edits.delete_rows),
            ("Ctrl+Del",),
            enabled=SELECTED,
        ),
        Action("redundant", "Remove Redundant Rows…", _remove_redundant, enabled=SEVERAL_ALIGNED),
        Action(
            "reverse_complement",
            "Reverse &Complement",
            on_document(content_edits.reverse_complement_rows),
            enabled=NUCLEOTIDES,
        ),
    ],
)
COLUMNS = Menu(
    "Colum&ns",
    [
        Action(
            "delete_columns",
            "&Delete Columns",
            on_session(_delete_columns),
            ("Ctrl+Shift+Del",),
            enabled=COLUMNS_SELECTED,
        ),
        Action("crop", "&Crop to the Selection", on_session(_crop), enabled=SELECTED),
        Action("drop_gappy", "Trim &Gappy Columns…", _drop_gappy, enabled=ALIGNED),
        None,
        Action(
            "hide_columns",
            "&Hide Columns",
            on_document(lambda d: column_marking.hide(d, column_marking.selected_columns(d))),
            ("Ctrl+Shift+K",),
            enabled=COLUMNS_SELECTED,
        ),
        Action("hide_sparse", "Hide S&parse Columns…", _hide_sparse, enabled=ALIGNED),
        Action(
            "show_columns",
            "Sho&w Hidden Columns",
            on_document(_show_columns),
            enabled=when(lambda s: len(s.document.current.marks.hidden)),
        ),
        None,
        Action(
            "settle",
            "&Settled: Keep When Realigning",
            on_document(_toggle_settled),
            ("Ctrl+Shift+M",),
            enabled=lambda w: ALIGNED(w) and (COLUMNS_SELECTED(w) or _ALL_SELECTED(w)),
            checked=lambda w: column_marking.are_settled(w.current.document),
        ),
        Action(
            "lock",
            "&Lock Gap Edits to These Columns",
            on_session(_toggle_lock),
            ("Ctrl+L",),
            "lock-outline",
            when(
                lambda s: (
                    s.document.lock
                    or (s.document.selection and not s.document.selection.is_one_cell)
                )
            ),
            checked=lambda w: bool(w.current.document.lock),
        ),
    ],
)
