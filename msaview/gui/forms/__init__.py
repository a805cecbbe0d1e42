"""Dialogs with content of their own."""
