"""The question before a tab closes."""

from msaview.editing.document.version import Version
from msaview.editing.storage.on_disk import Loss
from msaview.gui.shell.saving import Saving
from msaview.gui.shell.tab import Tab
from msaview.gui.shell.tabs import Tabs
from msaview.gui.widgets import dialogs
from msaview.gui.widgets.dialogs import Role
from msaview.model.wording import joined

_SAVE_PROJECT, _DISCARD = "Save Project…", "Discard"
_MOST_LINES = 12


def may_close(tabs: Tabs, saving: Saving, tab: Tab) -> bool:
    """Ask once about all that would be lost; and again only if a save left something out."""
    session, on_disk = tab.session, tab.session.on_disk
    running = [f"“{each.title}”, which is still running" for each in session.jobs.costly]
    if running and not on_disk.losses():
        tabs.setCurrentWidget(tab)
        headline, detail = f"Close {session.document.title}?", f"That cancels {joined(running)}."
        answers = {"Keep It Open": Role.RejectRole, "Close": Role.DestructiveRole}
        return dialogs.ask(tabs.window(), headline, detail, answers) == "Close"
    while losses := on_disk.losses():
        tabs.setCurrentWidget(tab)
        home, version = on_disk.home, _version_that_keeps(losses)
        texts = [loss.text for loss in losses]
        if others := [f"“{each.label}”" for each in on_disk.other_unsaved_results(losses)]:
            texts.append(f"the result{'s' * (len(others) > 1)} {joined(others)}")
        texts[_MOST_LINES:] = [joined(texts[_MOST_LINES:])] * (len(texts) > _MOST_LINES)
        if home and home.is_project:
            ways = ["Save"]
        elif version:
            ways = ["Save" if len(texts) == 1 else f"Save “{version.label}”", _SAVE_PROJECT]
            if others or any(loss.version is not version for loss in losses):
                ways.reverse()  # the default keeps all
        else:
            ways = [_SAVE_PROJECT]
        answer = dialogs.ask(
            tabs.window(),
            f"Save before closing {session.document.title}?",
            "\n".join(["This is not on disk:", *(f"  •  {text}" for text in texts)])
            + "\n\nA project keeps all versions in one file."
            * (_SAVE_PROJECT in ways and len(texts) > 1)
            + f"\n\nClosing cancels {joined(running)}." * bool(running),
            dict.fromkeys(ways, Role.AcceptRole) | {_DISCARD: Role.DestructiveRole},
        )
        if answer in (None, _DISCARD):
            return answer == _DISCARD
        if answer == _SAVE_PROJECT:
            is_saved = saving.save_as(session, as_project=True)
        elif version and home and not home.is_project and on_disk.displaced_by(version, home):
            is_saved = saving.save_as(session, version)
        else:
            is_saved = saving.save(session, version)
        if not is_saved:
            return False
    return True


def _version_that_keeps(losses: list[Loss]) -> Version | None:
    """The one version, if there is one, whose saving leaves only secondary losses behind."""
    needed = {loss.version for loss in losses if not loss.is_secondary}
    needed = needed or set([loss.version for loss in losses if loss.version][-1:])
    return needed.pop() if len(needed) == 1 else None
