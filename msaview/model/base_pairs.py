"""Base pairs in WUSS notation: brackets, and for pseudoknots a capital and its small letter."""

import re
import string
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from msaview.model.errors import MsaviewError

Indices = NDArray[np.intp]

BLANK = ord(".")
_OPENING = b"<([{" + string.ascii_uppercase.encode()
_CLOSING = b">)]}" + string.ascii_lowercase.encode()
_MIRROR = bytes.maketrans(_OPENING + _CLOSING, _CLOSING + _OPENING)
_BRACKET = re.compile(rb"[<>()\[\]{}]")
_STRUCTURE_TAG = re.compile(r"(^|_)SS(_|$)")


def is_structure_tag(tag: str) -> bool:
    return _STRUCTURE_TAG.search(tag) is not None


def has_pairs(tag: str, text: bytes) -> bool:
    """A protein's structure line has letters too, but no bracket."""
    return is_structure_tag(tag) and _BRACKET.search(text) is not None


@lru_cache(maxsize=64)
def partners_in(text: bytes) -> Indices:
    """For each position the one that it pairs with, or -1. Do not change the array."""
    partners = np.full(len(text), -1)
    waiting: dict[int, list[int]] = {}
    for at, symbol in enumerate(text):
        if symbol in _OPENING:
            waiting.setdefault(_MIRROR[symbol], []).append(at)
        elif waiting.get(symbol):
            other = waiting[symbol].pop()
            partners[at], partners[other] = other, at
    return partners


def unmatched_in(text: bytes) -> list[int]:
    alone = np.flatnonzero(partners_in(text) < 0).tolist()
    return [at for at in alone if text[at] in _OPENING + _CLOSING]


def carried_text(tag: str, text: bytes, sources: Indices, filler: int = BLANK) -> bytes:
    """The symbols at `sources`, where -1 is none. One that loses its partner is unpaired."""
    sources = np.where(sources < len(text), sources, -1)
    symbols = np.frombuffer(text + bytes([filler]), np.uint8).copy()
    if not has_pairs(tag, text):
        return symbols[sources].tobytes()
    partners, places = partners_in(text), np.full(len(text) + 1, -1)
    places[sources] = np.arange(len(sources))
    paired = np.flatnonzero(partners >= 0)
    turned = paired[(places[paired] < places[partners[paired]]) != (paired < partners[paired])]
    symbols[turned] = np.frombuffer(_MIRROR, np.uint8)[symbols[turned]]
    symbols[paired[places[partners[paired]] < 0]] = BLANK
    return symbols[sources].tobytes()


def without_pairs(text: bytes, positions: Indices) -> bytes:
    symbols, partners = np.frombuffer(text, np.uint8).copy(), partners_in(text)
    paired = positions[partners[positions] >= 0]
    symbols[paired] = symbols[partners[paired]] = BLANK
    return symbols.tobytes()


def with_pair(text: bytes, left: int, right: int) -> bytes:
    """In brackets if it nests with those; otherwise under the first letter that it nests with."""
    text = without_pairs(text, np.array([left, right]))
    inner = partners_in(text)[left:right]
    leaving = left + np.flatnonzero((inner >= 0) & ((inner < left) | (inner > right)))
    crossed = bytes(text[at] for at in leaving.tolist()).upper()
    for opening in _OPENING[4:] if _BRACKET.search(crossed) else b"<":
        if opening not in crossed:
            symbols = bytearray(text)
            symbols[left], symbols[right] = opening, _MIRROR[opening]
            return bytes(symbols)
    raise MsaviewError("that pair crosses a pseudoknot of every letter")
