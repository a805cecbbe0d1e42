"""The toolbar."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QComboBox, QPushButton, QToolBar

from msaview.editing.document.events import Watched
from msaview.gui.shell.action import Actions
from msaview.gui.shell.workspace import METHOD_SETTING
from msaview.gui.state.settings import Settings
from msaview.gui.style import colours
from msaview.gui.widgets.controls import label
from msaview.methods.parts.method import Method
from msaview.methods.registry import METHODS


class Toolbar(QToolBar):
    """The commonest commands, and the choice of method and colours."""

    def __init__(self, actions: Actions, chosen: Watched[Method], settings: Settings) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(20, 20))
        self.setObjectName("toolbar")
        self.toggleViewAction().setVisible(False)
        self.methods, self.colours = _menu("Alignment method"), _menu("Colour scheme")
        for index, method in enumerate(METHODS.values()):
            self.methods.addItem(method.title, method.name)
            self.methods.setItemData(index, method.summary, Qt.ItemDataRole.ToolTipRole)
        self._method = chosen
        self._show_method()
        chosen.changed.connect(self._show_method)
        self.methods.currentIndexChanged.connect(self._choose_method)
        self.methods.activated.connect(lambda: settings.set(METHOD_SETTING, chosen.value.name))
        for name, scheme in colours.SCHEMES.items():
            self.colours.addItem(scheme.title, name)
        self.colours.activated.connect(
            lambda: actions[f"colours:{self.colours.currentData()}"].trigger()
        )

        align = actions["align"]
        self.align_button = QPushButton("Align")
        self.align_button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.align_button.setProperty("role", "primary")
        self.align_button.setToolTip(align.toolTip())
        self.align_button.clicked.connect(align.trigger)
        align.enabledChanged.connect(self.align_button.setEnabled)

        self.addActions([actions[name] for name in ("open", "save")])
        self.addSeparator()
        self.addActions([actions[name] for name in ("undo", "redo", "grab", "lock")])
        self.addSeparator()
        self.addWidget(self.methods)
        self.addAction(actions["align_options"])
        self.addWidget(self.align_button)
        self.addSeparator()
        self.addActions(
            [actions[name] for name in ("run_several", "side_by_side", "suggest", "play")]
        )
        self.addSeparator()
        self.addWidget(label("Colours ", "muted"))
        self.addWidget(self.colours)
        self.addSeparator()
        self.addActions(
            [actions[name] for name in ("zoom_out", "zoom_in", "zoom_fit", "zoom_normal")]
        )
        self.addSeparator()
        self.addActions([actions[name] for name in ("find", "commands")])

    def show_colours(self, scheme: colours.ColourScheme | None) -> None:
        self.colours.setEnabled(scheme is not None)
        if scheme:
            self.colours.setPlaceholderText(scheme.title)  # for that of a comparison
            self.colours.setCurrentIndex(self.colours.findText(scheme.title))

    def _show_method(self) -> None:
        self.methods.setCurrentIndex(self.methods.findData(self._method.value.name))

    def _choose_method(self) -> None:
        self._method.set(METHODS[self.methods.currentData()])


def _menu(tip: str) -> QComboBox:
    menu = QComboBox(maxVisibleItems=20)
    menu.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    menu.setToolTip(tip)
    menu.setAccessibleName(tip)
    menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
    return menu
