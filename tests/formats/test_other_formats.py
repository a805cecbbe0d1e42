import contextlib
import csv
import gzip
import random
import re

import pytest
from Bio import Align, AlignIO, Phylo, SeqIO

from msaview.formats import newick, text
from msaview.formats.reading import SeveralAlignmentsError, parse, read_file
from msaview.formats.registry import FORMATS
from msaview.formats.writing import write_file
from msaview.model.alignment import Alignment, Row
from msaview.model.errors import FormatError, MsaviewError
from tests.formats.test_reading import HABITS
from tests.formats.test_writing import awkward_alignment
from tests.paths import DATA, EXAMPLES
from tests.support import alignment_of, data_files, random_rows

BIOPYTHON_NAMES = {"phylip": "phylip-relaxed", "phylip-strict": "phylip"}
SAMPLE = Alignment.from_records(
    ["café", "second_row", "z"], [b"MKV-LAAGUO*W" * 7, b"MK--LAX?IVEW" * 7, b"MKVVLAAGIVE-" * 7]
)


def written(alignment, name):
    return b"".join(FORMATS[name].serialise(alignment, []))


@pytest.mark.parametrize("name", FORMATS)
def test_writing_then_reading_changes_nothing(name):
    for seed in range(60):
        rng = random.Random(seed)
        letters = rng.choice(["ACGT", "ACGUN?", "ACDEFGHIKLMNPQRSTVWYUOX*"]) + "acg" * (
            name not in ("a2m", "a3m")
        )
        rows = random_rows(rng, rng.randint(1, 6), rng.choice([1, 9, 50, 60, 131]), letters, 0.2)
        source = alignment_of(*rows)
        if name in ("a2m", "a3m") and not "".join(rows).strip("-"):
            continue
        read = parse(written(source, name)).alignment
        assert (read.names, read.sequences) == (source.names, rows)


@pytest.mark.parametrize("name", FORMATS)
def test_awkward_names_come_back_whole_or_as_distinct_tokens_with_a_notice(name):
    source, notices = awkward_alignment(), []
    read = parse(b"".join(FORMATS[name].serialise(source, notices))).alignment
    assert [row.upper().replace("-", "") for row in read.sequences] == [
        row.upper().replace("-", "") for row in source.sequences
    ]
    assert read.names == source.names or (len(set(read.names)) == len(source) and notices)


@pytest.mark.parametrize("habit", sorted(set(HABITS) - {"indented", "dots", "blanks and numbers"}))
@pytest.mark.parametrize("name", ["stockholm", "phylip", "nexus", "msf", "pir"])
def test_files_as_people_have_them(name, habit):
    text = written(SAMPLE, name).decode().replace("cafe", "café")  # which our NEXUS avoids
    read = parse(HABITS[habit](text)).alignment
    assert (read.names, read.sequences) == (SAMPLE.names, SAMPLE.sequences)


@pytest.mark.parametrize("name", ["stockholm", "phylip", "nexus", "msf", "pir", "clustal"])
def test_a_truncated_file_is_refused_with_a_line(name):
    with pytest.raises(FormatError, match=r"line \d+: "):
        parse(written(SAMPLE, name)[: -45 if name != "clustal" else -60])


@pytest.mark.parametrize(
    "name", ["stockholm", "phylip", "phylip-strict", "nexus", "msf", "pir", "a2m"]
)
def test_biopython_reads_what_we_write(tmp_path, name):
    source = read_file(EXAMPLES / "kinases.fasta").alignment
    write_file(source, tmp_path / "out", FORMATS[name])
    if name == "a2m":
        rows = list(Align.read(tmp_path / "out", name))
    else:
        rows = [
            str(each.seq)
            for each in AlignIO.read(tmp_path / "out", BIOPYTHON_NAMES.get(name, name))
        ]
    assert rows == source.sequences


def test_a3m_insertions_get_columns_and_go_back():
    data = b">a\nMK-L\n>b\nMaaKVL\n>c\nMcKVLd\n"
    loaded = parse(data)
    assert loaded.alignment.sequences == ["M--K-L-", "MaaKVL-", "Mc-KVLd"]
    assert written(loaded.alignment, loaded.format.name) == data


def test_fastq_qualities_may_look_like_names():
    loaded = parse(b"@r1 x\nACGT\n+\n@>+I\n@r2\nGG\nT\n+r2\n+I\nI\n")
    assert (loaded.alignment.sequences, loaded.extras, loaded.format) == (
        ["ACGT", "GGT"],
        ["base qualities"],
        None,
    )
    with pytest.raises(FormatError, match="line 4"):
        parse(b"@r1\nACGT\n+\nII")


def test_a_file_with_several_alignments_asks_which():
    data = written(SAMPLE, "stockholm") + written(alignment_of("AC", "AG"), "stockholm")
    with pytest.raises(SeveralAlignmentsError) as caught:
        parse(data)
    assert caught.value.labels == ["3 rows of 84 columns", "2 rows of 2 columns"]
    assert (parse(data, part=2).alignment.sequences, parse(data, part=2).extras) == (
        ["AC", "AG"],
        ["1 other alignment"],
    )


def test_nexus_match_characters_polymorphisms_and_sets():
    loaded = parse(
        b"#NEXUS\nbegin data; dimensions ntax=2 nchar=5; format datatype=dna matchchar=. gap=~;\n"
        b"matrix\n'it''s me' AC[a [nested] note]GTA\nb ..~(AG).\n;end;\nbegin "
        b"sets; charset x=1-2; end;"
    )
    assert (loaded.alignment.names, loaded.alignment.sequences) == (
        ["it's_me", "b"],
        ["ACGTA", "AC-RA"],
    )
    assert loaded.extras == ["1 comment"]
    assert loaded.alignment.annotations.columns.sets[0].columns.tolist() == [0, 1]


def test_any_bytes_are_read_or_refused():
    rng, samples = (
        random.Random(0),
        [written(SAMPLE, name) for name in FORMATS] + [b"@r\nACGT\n+\nIIII\n"],
    )
    marks = [
        b"",
        b"\n",
        b">",
        b" ",
        b";",
        b"[",
        b"'",
        b"//",
        b"0",
        b"99999999999",
        b"\xc3\xa9",
        b"(",
        b"=",
    ]
    read = 0
    for _ in range(6000):
        data = bytearray(rng.choice(samples))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(rng.choice([min(len(data), 120), len(data)]) + 1)
            data[at : at + rng.choice([0, 1, 1, 30])] = rng.choice([*marks, rng.randbytes(1)])
        with contextlib.suppress(MsaviewError):
            read += len(parse(bytes(data)).alignment) > 0
    assert 1000 < read < 5500


def test_a_small_gzip_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 10**7)
    with pytest.raises(FormatError, match="limit"):
        parse(gzip.compress(b">a\n" + b"A" * 5 * 10**7))


@pytest.mark.parametrize(
    "path",
    data_files(
        *(f"formats/{each}/*" for each in ("stockholm", "phylip", "nexus", "msf", "pir", "a2m"))
    ),
)
def test_public_files_open_with_the_size_that_biopython_finds(path):
    with (DATA / "formats" / "MANIFEST.tsv").open() as stream:
        listed = {
            row["file"]: row["biopython_1.88"] for row in csv.DictReader(stream, delimiter="\t")
        }
    theirs = listed[f"{path.parent.name}/{path.name}"]
    try:
        alignment = read_file(path, part=1).alignment
    except FormatError as error:
        assert theirs == "not read" and re.search(
            "no sequences|no matrix|not sequences", error.cause
        )
    else:
        sizes = (f"{len(alignment)}x{alignment.width}", f"{len(alignment)} records", "not read")
        assert any(size in theirs for size in sizes)
        if theirs.startswith(("phylip:", "stockholm:", "msf:")) and " " not in theirs:
            rows = [str(each.seq) for each in next(AlignIO.parse(path, theirs.split(":")[0]))]
            assert alignment.sequences == [re.sub("[.~_]", "-", row) for row in rows]


@pytest.mark.parametrize("path", data_files("reads/*.fastq"))
def test_public_reads(path):
    assert read_file(path).alignment.sequences == [
        str(each.seq) for each in SeqIO.parse(path, "fastq")
    ]


@pytest.mark.parametrize("path", data_files("formats/newick/*"))
def test_public_trees_keep_their_distances(path):
    with path.open(encoding="utf-8-sig") as stream:
        theirs = next(Phylo.parse(stream, "newick"))
    leaves = theirs.get_terminals()
    tree = newick.parse(
        path.read_bytes(), [Row(index, leaf.name or "") for index, leaf in enumerate(leaves)]
    )
    assert tree.leaf_count == len(leaves)
    if (
        all((clade.branch_length or 0) >= 0 for clade in theirs.find_clades())
        and theirs.total_branch_length()
    ):
        assert tree.depths[: len(leaves)] == pytest.approx(
            [theirs.distance(leaf) for leaf in leaves]
        )


def test_newick_prunes_matches_loosely_and_names_what_is_missing():
    rows = [Row(0, "a:1"), Row(1, "b"), Row(2, "c d")]
    assert newick.parse(b"((a_1:1,x:1):1,(b:1,'c d':1,y:2):1);", rows).depths[:3].tolist() == [
        2,
        2,
        2,
    ]
    with pytest.raises(FormatError, match="no leaf for b"):
        newick.parse(b"(a_1,c);", rows)


def test_a_tree_nested_100_000_deep_is_read_and_written():
    rows = [Row(index, f"n{index}") for index in range(100_001)]
    data = (
        "(" * 100_000 + "n0" + "".join(f",n{index})" for index in range(1, 100_001)) + ";"
    ).encode()
    assert (
        newick.serialise(newick.parse(data, rows), [row.name for row in rows]).count(b"(")
        == 100_000
    )
