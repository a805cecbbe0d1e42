"""The table of actions, a module for each menu."""

from msaview.gui.menus import align, edit, file, help, select, view

MENUS = [file.MENU, edit.MENU, select.MENU, view.MENU, align.MENU, help.MENU]
