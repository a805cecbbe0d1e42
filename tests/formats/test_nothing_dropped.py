"""Whatever a reader skips or changes is either written back or named."""

import re
from collections import Counter

import pytest

import msaview
from msaview.formats import newick
from msaview.formats.reading import parse, read_file
from msaview.formats.registry import FORMATS
from msaview.formats.text import normalised
from msaview.model.alignment import Row
from msaview.model.errors import FormatError
from tests.formats.test_other_formats import written
from tests.support import alignment_of, assert_valid, data_files

NEXUS = "#NEXUS\nbegin data; dimensions ntax=2 nchar=4; format {};\nmatrix\n{}\n;\nend;\n"


def nexus(rows="a ACGT\nb ACGA", settings="datatype=dna"):
    return NEXUS.format(settings, rows)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("a title\n>a\nAC\n>b\nAC\n", "1 line before the first '>'"),
        (">a\nAC\n;one\n!two words\n>b\nAC\n//\n", "3 comment lines"),
        (">a\nA.C\n>b\nA~C\n", "'.' or '~'"),
        (">ss_pred\nCH\n>ss_conf\n98\n>a\nAC\n>b\nAC\n", "2 annotation rows (ss_pred, ss_conf)"),
        ("x\nCLUSTAL\n\na AC\nb AC\n", "1 line before the Clustal header"),
        ("CLUSTAL\n\n!SS_a  .A$\na      ACG\nb      ACG\n", "1 annotation line"),
        ("# STOCKHOLM 1.0\na AC\n#=GR z SS <>\nb AG\n#=GC RF x\n//\n", "2 annotation lines"),
        ("my data\n 2 2\na AC\nb AG\n", "1 line before the header"),
        (" 2 2\nHomo sap  AC\nMus mus   AG\n", "Blanks in 2 names"),
        (" 2 4\na ACGT\nb ...A\n", "first row's residue"),
        (
            ">F1;a\nx\nAC*\nC;Species: y\n>F1;b\nx\nAC*\n",
            "1 annotation line and the sequence type F1",
        ),
        (">P1;a\nx\nA(C,D)E*\n", "the punctuation in 1 line"),
        (
            "Mine\n MSF: 2\nName: a Len: 2 Weight: 1\nName: b Len: 2 Weight: 3\n//\na AC\nb AC\n",
            "1 comment line and 2 sequence weights",
        ),
        (nexus("a AC01\nb AG1?", "datatype=mixed(dna:1-2,standard:3-4)"), "2 morphological char"),
        (nexus("a ACG1\nb AGT0", "datatype=mixed(dna:1-3,restriction:4)"), "1 binary character"),
        (nexus() + nexus("a 0101\nb 0011", "datatype=standard")[6:], "matrix of morphological"),
        (nexus("a AC[checked by eye]GT\nb ACGA"), "1 comment"),
        (nexus("a AC{AG}T\nb ACGA"), "1 ambiguous state"),
        (nexus("'a 1' ACGT\nb ACGA"), "Blanks in 1 name"),
        (nexus("a ACGT\nb ...A", "datatype=dna matchchar=."), "first row's residue"),
        (nexus().replace("matrix", "charlabels w x y z; matrix"), "1 CHARLABELS command"),
        (nexus() + "begin mrbayes; lset nst=6; end; begin trees; tree t=(a,b); end;", "1 tree"),
        ("@r\nACGT\n+\nIIII\n", "base qualities"),
    ],
)
def test_what_no_save_keeps_is_named(text, named):
    loaded = parse(text.encode())
    assert named in " ".join(loaded.unkept)
    assert set(loaded.unkept) <= set(loaded.notices)


@pytest.mark.parametrize("name", FORMATS)
def test_our_own_files_have_nothing_to_name(name):
    data = written(alignment_of("MKV-LA", "MK-ELA"), name)
    assert parse(data, "file" + FORMATS[name].extensions[0]).unkept == []


@pytest.mark.parametrize(
    "path",
    data_files(
        *(f"formats/{each}/*" for each in ("fasta", "clustal", "stockholm", "phylip", "msf")),
        *("formats/nexus/*", "formats/pir/*", "formats/a?m/*", "annotations/stockholm/*"),
    ),
)
def test_a_public_file_with_nothing_named_keeps_all_its_words(path):
    """Independent of the readers: count the letters before and after."""
    try:
        loaded = read_file(path, part=1)
    except FormatError:
        pytest.skip("it holds no sequences")
    before = normalised(path.read_bytes(), [])
    after = written(loaded.alignment, loaded.format.name)
    if loaded.format.name in ("clustal", "msf", "nexus"):  # they repeat names, and have keywords
        after += " ".join(row.title for row in loaded.alignment.rows).encode() * 1000
        before = re.sub(
            rb"(?im)^\s*(clustal|muscle|kalign|probcons|msaprobs|biopython|pileup|.*msf:|name:).*"
            rb"|(begin|dimensions|format)[^;]*;|taxlabels|end(block)?\s*;",
            b"",
            before,
        )
    letters = [Counter(re.sub(rb"[^A-Z]", b"", each.upper())) for each in (before, after)]
    assert loaded.unkept or not letters[0] - letters[1]


@pytest.mark.parametrize("name", FORMATS)
def test_frameshift_marks_and_chain_breaks_hold_their_columns(name):
    rows = ["ATGGTG/CATCTG", "!!GGT!-CATCTG", "ATG!!G/CAT---"]
    source = parse("".join(f">s{at}\n{row}\n" for at, row in enumerate(rows)).encode()).alignment
    assert (source.sequences, source.alphabet) == (rows, "dna")
    assert parse(written(source, name)).alignment.sequences == rows
    assert_valid(msaview.align(source), source)


def test_a_chain_break_in_pir_is_written_back():
    data = b">P1;x\nstructureX:x:1:A:4:B::::\nMKW/LEH*\n>P1;y\nsequence:y::::::::\nMKW-LEH*\n"
    assert written(parse(data).alignment, "pir") == data


TITLES = ["sp|P1|X a long  text, 12", "b mouse", "c", "d dog"]
ROWS = ["MKTAYIAKQRQISFVK--", "MKTAYIAKQR-ISFVKSH", "MKTAYLAKQRQISFVKSH", "MKTAYLAKQRQISFVKS-"]


@pytest.mark.parametrize("program", ["Kalign (3.3.5)", "CLUSTAL"])
@pytest.mark.parametrize("rows", [slice(None), slice(1, None, 2)])
def test_descriptions_in_clustal_and_msf_blocks_are_not_residues(program, rows):
    titles, expected = TITLES[rows], ROWS[rows]
    blocks = "".join(
        "".join(
            f"{title:30}{row[at : at + 10]}\n" for title, row in zip(titles, expected, strict=True)
        )
        + "\n"
        for at in (0, 10)
    )
    names = "".join(f" Name: {title:30} Len: 16  Check: 1  Weight: 1.00\n" for title in titles)
    for text in (f"{program} alignment\n\n{blocks}", f" x  MSF: 16 ..\n\n{names}\n//\n\n{blocks}"):
        read = parse(text.encode()).alignment
        assert ([row.title for row in read.rows], read.sequences) == (titles, expected)


def test_clustal_residues_in_groups_are_not_descriptions():
    read = parse(b"CLUSTAL\n\none    MKTA  YIAK\nother  MKTA  YLAK\n").alignment
    assert (read.names, read.sequences) == (["one", "other"], ["MKTAYIAK", "MKTAYLAK"])


COMPLEX = b"#70,3\t1,2\n>101\t102\n" + b"K" * 70 + b"WHY\n>hit\nKaa" + b"K" * 69 + b"---\n"


def test_an_a3m_complex_goes_back_as_it_came(tmp_path):
    (tmp_path / "in.a3m").write_bytes(COMPLEX + b"\0")
    msaview.write(msaview.read(tmp_path / "in.a3m"), tmp_path / "out.a3m")
    assert (tmp_path / "out.a3m").read_bytes() == COMPLEX


def test_a_complex_line_that_cannot_be_kept_is_named():
    alignment, notices = parse(COMPLEX).alignment, []
    assert not b"".join(FORMATS["fasta"].serialise(alignment, notices)).startswith(b"#")
    assert b"#" not in b"".join(FORMATS["a3m"].serialise(alignment.take([1, 0]), notices))
    assert ["'#' line" in each for each in notices] == [True, True, False]


def test_the_query_of_an_a3m_has_no_insertions():
    assert written(alignment_of("MKaaV-L", "MK--VWL", "mk--vwl"), "a3m") == (
        b">s0\nMKAAVL\n>s1\nMK--VwL\n>s2\nMK--VwL\n"
    )


def test_nuls_between_a3m_blocks_are_skipped():
    assert parse(b">a\nMKV\n\0>b\nMKaV\n\0").alignment.sequences == ["MK-V", "MKaV"]


def test_a_spreadsheets_quotes_are_not_part_of_the_text():
    read = parse(b'">a, ""big"" one"\r\nACGT\r\n>b\r\n"ACGA"\r\n">c;1"\r\nACGG\r\n').alignment
    assert [row.title for row in read.rows] == ['a, "big" one', "b", "c;1"]
    assert read.sequences == ["ACGT", "ACGA", "ACGG"]


@pytest.mark.parametrize("ending", ["\n", "\nend;\n", "\nEND", "\nend;\nbegin sets; end;"])
def test_a_nexus_matrix_may_lack_its_semicolon_but_no_residue(ending):
    text = nexus().removesuffix("\n;\nend;\n")
    loaded = parse((text + ending).encode())
    assert loaded.alignment.sequences == ["ACGT", "ACGA"] and "lacks" in loaded.notices[0]
    for missing in (1, 3):
        with pytest.raises(FormatError, match="line 5: b has"):
            parse((text[:-missing] + ending).encode())


def test_sets_of_states_follow_the_kind_of_their_part():
    text = nexus("a A(AG)(AG)W\nb AC(DN)W", "datatype=mixed(dna:1-2,protein:3-4)").encode()
    assert parse(text, part=1).alignment.sequences == ["AR", "AC"]
    assert parse(text, part=2).alignment.sequences == ["XW", "BW"]


@pytest.mark.parametrize(
    "text",
    [
        "(\n1_a-1_human__x_\n:1,(\n2_b_mouse\n:2,\n3_c_d\n:3):1);",
        "(3_a-1_human__x_:1,(1_b_mouse:2,2_c_d:3):1);",
        "#NEXUS\nbegin trees; translate 1 b, 2 'c|d', 3 a_1;\n"
        "tree * one = [&U] (3:1[&p=1],(1:2,2:3):1); tree two = (1,(2,3)); end;",
        "#nexus\nbegin taxa; taxlabels b 'a-1' c|d; end; begin trees; tree t=(2:1,(1:2,3:3):1);",
    ],
)
def test_trees_of_mafft_and_in_nexus_find_their_rows(text):
    rows = [Row(0, "a-1 human (x)"), Row(1, "b mouse"), Row(2, "c|d")]
    assert newick.parse(text.encode(), rows).depths[:3].tolist() == [1, 3, 4]


def test_what_a_tree_file_holds_besides_is_named():
    notices = []
    newick.parse(b"(a,(b,x));\n(b,(a,x));", [Row(0, "a"), Row(1, "b")], notices=notices)
    assert notices == ["Used the first of 2 trees.", "Left out 1 tip without a row: x."]
