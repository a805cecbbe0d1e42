"""Users' text and scores, as the window shows them."""

import html


def plain_tip(text: str) -> str:
    """Text for a tooltip, which Qt would otherwise read as markup."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>"


def plain_title(text: str) -> str:
    """Text for a tab, a menu or a button, where `&` would mark a shortcut."""
    return text.replace("&", "&&")


def score_text(value: float, signed: bool = False) -> str:
    """Thousands apart, a real minus sign, and a decimal only where there is one."""
    value = round(value, 1) + 0.0
    text = f"{value:{'+' if signed else ''},.{0 if value.is_integer() else 1}f}"
    return text.replace("-", "−")


PAIRS_TIP = (
    "The pairs of the consensus structure that the rows' bases can form, over all rows. "
    "The other scores know nothing of the structure."
)
LDDT_TIP = (
    "How far the residues that share a column have the same surroundings in their structures, "
    "from 0 to 1: higher is better."
)
EXPECTED_TIP = (
    "Expected accuracy: of the residue pairs that truly belong in one column, the share that this "
    "alignment can be expected to have. It is judged from the sequences alone, by weighing every "
    "way to align each two. Higher is better; unlike SP, it usually rises when an edit is right."
)


def share_text(value: float, signed: bool = False, digits: int = 2) -> str:
    """As a percentage, fine enough to show what one drag does."""
    return f"{100 * value:{'+' * signed}z.{digits}f}%".replace("-", "−")


def gain_text(value: float, by_expected: bool) -> str:
    """In a large alignment, a region's gain needs more digits."""
    if not by_expected:
        return f"SP {score_text(value, True)}"
    return f"expected {share_text(value, True, 2 if round(value, 4) else 4)}"


def lddt_text(value: float, signed: bool = False) -> str:
    return f"{value:{'+' * signed}z.4f}".replace("-", "−")
