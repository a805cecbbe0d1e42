"""The table of actions, a module for each menu; and which of them the context menus hold."""

from msaview.gui.shell.menus import align, annotate, compare, edit, file, help, mend, select, view

MENUS = [
    file.MENU,
    edit.MENU,
    select.MENU,
    view.MENU,
    align.MENU,
    mend.MENU,
    compare.MENU,
    annotate.MENU,
    help.MENU,
]

# By the actions' names; "-" is a separator.
CONTEXT_MENUS = {
    "cells": "cut copy paste delete_residues - insert delete_right remove_gaps lock - "
    "realign_columns realign_rows suggest play - new_feature crop export_figure",
    "rows": "rename copy duplicate_rows delete_rows - hide_rows show_rows reference mutations "
    "sort:similarity - realign_rows pairwise reverse_complement",
    "columns": "copy delete_columns crop - hide_columns hide_sparse show_columns - "
    "settle lock - realign_columns suggest - new_set write_line",
    "mutations": "export_mutations:tsv export_mutations:vcf",
    "tree": "fold flip show_clade - reroot root_on_outgroup root_at_midpoint - sort_by_tree "
    "tree:upgma tree:nj tree:ml load_tree - export_tree export_tree_figure",
    "versions": "rename_version delete_version - side_by_side merge_best",
    "structure": "attach delete_annotations - suggest realign_columns - export_structure_figure",
    "graph": "bundles:as_paths bundles:as_tracks bundle_support group_rows - "
    "export_bundles export_graph export_graph_figure",
}
