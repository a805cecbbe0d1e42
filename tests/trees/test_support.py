"""Support through Newick, rooting and pruning."""

import numpy as np
import pytest

from msaview.formats import newick
from msaview.model.alignment import Row
from msaview.model.errors import MsaviewError
from msaview.trees.comparing import missing_share, supported_conflicts
from msaview.trees.rooting import midpoint_rooted, outgroup_rooted, rerooted, restricted

NAMES = "abcdef"
TEXT = "(a:1,b:1,(c:1,((d:1,e:1)99:2,f:1)80.5/60:1)75:3);"


def parsed(text, notices=None):
    return newick.parse(
        text.encode(), [Row(at, name) for at, name in enumerate(NAMES)], "", notices
    )


def supports(tree, names=NAMES):
    """By the side of each branch that lacks the first leaf."""
    sides = ({names[leaf] for leaf in tree.leaves(node)} for node in range(tree.root))
    return {
        "".join(sorted(side if names[0] not in side else set(names) - side)): text
        for side, text in zip(sides, tree.supports, strict=False)
        if text
    }


def test_support_stays_with_its_split_wherever_the_root_is():
    tree, expected = parsed(TEXT), {"de": "99", "def": "80.5/60", "cdef": "75"}
    assert supports(tree) == supports(midpoint_rooted(tree)) == expected
    for node in range(tree.root):
        turned = rerooted(tree, node, tree.lengths[node] / 2).facing(np.arange(6)[::-1])
        assert supports(parsed(newick.serialise(turned, NAMES).decode())) == expected
    assert supports(restricted(tree, np.array([0, 1, 3, 4, 2])), "abdec") == {
        "de": "99",
        "cde": "75",
    }


@pytest.mark.parametrize(
    ("text", "value", "is_good"),
    [
        ("((a,b)0.97,c,(d,(e,f)));", "0.97", True),
        ("((a,b)0.9,c,(d,(e,f)));", "0.9", False),
        ("((a,b)1,c,(d,(e,f)0));", "1", False),
        ("((a:1,b:1):0.5[88],c,(d,(e,f)));", "88", True),
        (
            "#NEXUS\nbegin trees; tree t = ((a,b)[&prob=9.7e-01,prob_stddev=0]:1,c,(d,(e,f)));end;",
            "0.97",
            True,
        ),
        ("((a,b)[&height=2,posterior=0.5]:1,c,(d,(e,f)));", "0.5", False),
    ],
)
def test_other_programs_ways_to_write_it(text, value, is_good):
    tree = parsed(text)
    assert supports(tree)["cdef"] == value and tree.is_supported.any() == is_good


def test_names_of_clades_are_no_support_and_are_mentioned():
    notices = []
    assert parsed("((a,b)Apes,c,(d,(e,f)));", notices).supports == () and "Apes" in notices[0]


def test_an_outgroup_may_lie_on_both_sides_of_the_root():
    tree = outgroup_rooted(rerooted(parsed(TEXT), 3, 0.5), np.array([3, 4]))
    assert sorted(tree.sizes[tree.children[-1]]) == [2, 4] and tree.depths[3] == pytest.approx(2)
    with pytest.raises(MsaviewError, match="no outgroup"):
        outgroup_rooted(tree, np.array([0, 3]))


def test_conflicts_and_missing_branches():
    tree, other = parsed(TEXT), parsed("(a,b,(f,((d,c),e)));")
    [node] = np.flatnonzero(supported_conflicts(tree, other))
    assert sorted(tree.leaves(node)) == [3, 4]
    assert missing_share(other, tree) == pytest.approx(2 / 3)
    assert missing_share(other, parsed("(a,b,(c,d,e,f));")) == 0
