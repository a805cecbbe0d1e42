"""A track's values as bars, in device pixels that lie exactly under the grid's columns."""

import math

import numpy as np

from msaview.gui.grid.raster import Pixels
from msaview.gui.state.viewport import Axis
from msaview.gui.style import colours, theme
from msaview.gui.tracks.track_list import Sources, Track

_THINNEST, _RUNS_IN_A_BAR = 2.0, 8
_PADDING, _NARROWEST_APART, _OPACITY = 3, 6, 0.75


def bar_picture(track: Track, sources: Sources, axis: Axis, height: int) -> Pixels | None:
    """None while there is nothing to show. From afar, a bar is the mean of several columns."""
    groups = axis.sampled_groups(_THINNEST, _RUNS_IN_A_BAR)
    values = track.values_of_cells(sources, groups, axis.unit)
    if values is None or not len(values):
        return None
    low, high = track.limits(sources.document)
    scale = (height - 2 * _PADDING) * axis.ratio / (high - low)
    zero = _PADDING * axis.ratio + high * scale
    ends = zero - np.clip(np.nan_to_num(np.append(values, 0)), low, high) * scale
    ends = ends.round().astype(np.int16).take(_bar_at_each_pixel(axis, len(values)))
    ys = np.arange(round(height * axis.ratio), dtype=np.int16)[:, None]
    look = theme.current()
    ground, ink = colours.channels(look.base), colours.channels(getattr(look, track.colour))
    inks = colours.packed(np.array([ground, ground + _OPACITY * (ink - ground)]))
    return np.where((ys < ends) != (ys < round(zero)), inks[1], inks[0])


def _bar_at_each_pixel(axis: Axis, count: int) -> np.ndarray:
    """`count` where there is none: past the last column, and between wide bars."""
    step = max(1, math.ceil(_THINNEST / axis.cell))
    slots, within = np.divmod(np.arange(axis.span) + axis.offset + 0.5, axis.cell)
    is_blank = slots >= axis.slots
    if axis.size >= _NARROWEST_APART:
        is_blank |= (within < 1) | (within > axis.cell - 1)
    bars = slots.astype(np.intp) // step - axis.visible_slots.start // step
    return np.where(is_blank, count, bars.clip(0, count))
