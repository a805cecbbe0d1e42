"""Stockholm's lines, records, features, partitions and tables: in, and out again."""

import codecs
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from Bio import SeqIO

from msaview.formats import feature_files, partitions
from msaview.formats.attachments import attach
from msaview.formats.reading import parse, read_file
from msaview.formats.registry import FORMATS
from msaview.model.alignment import Alignment
from msaview.model.errors import FormatError
from msaview.model.residue_edits import numbered, only_columns
from tests.paths import EXAMPLES
from tests.support import data_files

SEED = """# STOCKHOLM 1.0
# a remark
#=GF ID <b>x</b>
#=GF SQ 2
#=GS b DE second & last
#=GS a AC P1
#=GS a DR PDB; 1ABC;

a       GG.AC-Cu
#=GR a SS <<.A.x>>
b       GGa.C_C~
#=GC SS_cons <<.A.a>>
#=GC RF xx.xx.xx

a       AA
#=GR a SS .a
b       A-
#=GC SS_cons ::
#=GC RF xx
//
"""


def written(alignment, name):
    return b"".join(FORMATS[name].serialise(alignment, [])).decode()


def words(text):
    return [line.split() for line in text.splitlines() if line.strip()]


def test_a_seed_comes_back_with_nothing_changed_but_white_space():
    loaded = parse(SEED.encode())
    assert loaded.unkept == [] and words(written(loaded.alignment, "stockholm")) == words(SEED)


@pytest.mark.parametrize("path", data_files("annotations/stockholm/*"))
def test_so_do_the_seeds_of_pfam_and_rfam(path):
    assert words(written(read_file(path).alignment, "stockholm")) == words(path.read_text())


def test_a_pair_that_loses_a_column_is_no_pair_and_the_row_count_follows():
    alignment = parse(SEED.encode()).alignment
    less = only_columns(alignment, np.arange(10) != 0).take(np.array([0]))
    lines = words(
        written(replace(less, annotations=replace(less.annotations, wrap=0)), "stockholm")
    )
    assert ["#=GC", "SS_cons", "<.A.a>.::"] in lines and ["#=GF", "SQ", "1"] in lines
    assert ["#=GR", "a", "SS", "<.A..>..a"] in lines


def test_a_format_names_the_annotations_that_it_cannot_hold():
    notices = []
    FORMATS["fasta"].serialise(parse(SEED.encode()).alignment, notices)
    assert "residue annotations and the column annotations" in notices[0]


@pytest.mark.parametrize(
    "path",
    [
        EXAMPLES / "beta-globin-genes.gb",
        *data_files(
            "annotations/genbank/*mtDNA*", "annotations/genbank/NC_*", "annotations/embl/AE*"
        ),
    ],
)
def test_a_record_s_coding_features_spell_what_biopython_extracts(path):
    alignment, count = read_file(path).alignment, 0
    for row, record in enumerate(SeqIO.parse(path, "embl" if "embl" in path.suffix else "genbank")):
        ours = [each for each in alignment.annotations.features_of(row) if each.kind == "CDS"]
        theirs = [each for each in record.features if each.type == "CDS"]
        for mine, other in zip(ours, theirs, strict=True):
            bases = alignment.cells[row, mine.places()].tobytes().upper()
            bases = bases.translate(bytes.maketrans(b"ACGT", b"TGCA")) if mine.strand < 0 else bases
            assert bases == bytes(other.extract(record.seq))
            count += 1
    assert count > 5


@pytest.mark.parametrize("path", data_files("annotations/uniprot/P*"))
def test_a_uniprot_record_has_the_features_of_its_lines(path):
    kinds = [
        line.split()[1]
        for line in path.read_text().splitlines()
        if line[:5] == "FT   " and line[5] != " "
    ]
    assert read_file(path).alignment.annotations.features_of(0).kinds == Counter(kinds)


def test_a_record_that_is_cut_off_is_refused():
    with pytest.raises(FormatError, match="cut off"):
        parse((EXAMPLES / "beta-globin-genes.gb").read_bytes()[:3000])


def rows(*titles, width=30):
    return numbered(Alignment.from_records(titles, [b"ACGTTGCAAC" * (width // 10)] * len(titles)))


def attached(text, alignment, fallback=None):
    found = attach(text if isinstance(text, bytes) else text.encode(), "file", alignment, fallback)
    return replace(alignment, annotations=found.applied_to(alignment.annotations)), " ".join(
        found.notices
    )


def features(alignment, row):
    return [each[:5] for each in alignment.annotations.features_of(row)]


GFF = """##gff-version 3
chr\tx\tCDS\t3\t8\t.\t-\t1\tID=c;Name=a%3Bb
chr\tx\tCDS\t20\t24\t.\t-\t0\tID=c;Name=a%3Bb
other\tx\tgene\t1\t9\t.\t+\t.\tName=lost
"""


def test_gff_joins_its_lines_and_says_what_did_not_match():
    alignment, notices = attached(GFF, rows("x", "chr"))
    assert features(alignment, 1) == [("CDS", "a;b", ((19, 24), (2, 8)), -1, 0)]
    assert "No row for 1 name: other." in notices


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("P12345\t104\t110\tsite\t0\t-\n", ("interval", "site", ((4, 10),), -1, 0)),
        (
            "helix\tff0000\nmy note\tFER_MAIZE\t-1\t105\t110\thelix\n",
            ("helix", "my note", ((4, 10),), 0, 0),
        ),
    ],
)
def test_bed_and_jalview_find_a_row_by_a_field_of_its_name_and_by_its_numbers(text, expected):
    assert features(attached(text, rows("x", "sp|P12345|FER_MAIZE/101-130"))[0], 1) == [expected]


def test_exported_gff_fits_the_saved_alignment_after_a_crop():
    alignment = only_columns(attached(GFF, rows("chr", "y"))[0], slice(4, 22))
    text = b"".join(feature_files.serialise(alignment, []))
    again, _ = attached(text, parse(written(alignment, "fasta").encode()).alignment)
    assert features(again, 0) == [("CDS", "a;b", ((15, 18), (0, 4)), -1, 1)]


def test_an_exported_cds_keeps_its_frame_around_a_deleted_column():
    alignment = attached("chr\tx\tCDS\t1\t12\t.\t+\t0\tName=g\n", rows("chr", "y"))[0]
    alignment = only_columns(alignment, np.arange(30) != 4)
    text = b"".join(feature_files.serialise(alignment, []))
    again, _ = attached(text, parse(written(alignment, "fasta").encode()).alignment)
    assert features(again, 0) == [("CDS", "g", ((0, 3), (5, 11)), 1, 0)]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("chr\tx\tgene\t9\t3\t.\t+\t.\t\n", "line 1: a feature must start"),
        ("nobody\t1\t5\n", "no row is called “nobody”"),
        ("chr\t100\t500\n", "beyond the ends"),
        ("DNA, a = 1-31\n", "beyond the 30 columns"),
        ("name,country\nz,Peru\n", "no column of this table has the names"),
        (">a\nACGT\n", "holds sequences"),
    ],
)
def test_what_cannot_be_attached_names_the_cause(text, cause):
    with pytest.raises(FormatError, match=cause):
        attached(text, rows("chr", "y"))


def sets(alignment):
    return {
        each.name: (each.columns + 1).tolist()
        for each in alignment.annotations.columns.sets
        if each.is_part
    }


def test_a_partition_survives_trimming_and_every_way_of_writing_it():
    alignment, _ = attached(
        "DNA, one = 1-12\\3\nDNA, two = 2-12\\3, 3-12\\3\nDNA, rest = 13-30\n", rows("a", "b")
    )
    trimmed = only_columns(alignment, ~np.isin(np.arange(1, 31), [1, 2, 13, *range(17, 31)]))
    expected = {"one": [2, 5, 8], "two": [1, 3, 4, 6, 7, 9, 10], "rest": [11, 12, 13]}
    assert sets(trimmed) == sets(parse(written(trimmed, "nexus").encode()).alignment) == expected
    plain = parse(written(trimmed, "fasta").encode()).alignment
    for program in (partitions.RAXML, partitions.RAXML_NG, partitions.IQ_TREE):
        assert (
            sets(attached(b"".join(partitions.serialise(trimmed, program, [])), plain)[0])
            == expected
        )


@pytest.mark.parametrize(
    "data",
    [
        'id,strain,country\n1,A/x,"Côte d\'Ivoire, west"\n2,b,Peru\n'.encode(),
        codecs.BOM_UTF8
        + b"Samples;;\r\n;;\r\nid;strain;country\r\n"
        + "1;a_x;Côte d'Ivoire, west\r\n2;b ;Peru\r\n;;\r\n".encode(),
        "id\tstrain\tcountry\r\n1\tA/x\tCôte d'Ivoire, west\r\n2\tb\tPeru\r\n".encode("utf-16"),
        "Sample;;Place\nid;strain;country\n2;b;Peru\n1;A/x;Côte d'Ivoire, west\n".encode(),
        "sep=;\nid;strain;country\n2;b;Peru\n1;A/x;Côte d'Ivoire, west\n".encode("cp1252"),
    ],
)
def test_a_table_joins_as_spreadsheets_save_it(data):
    alignment, notices = attached(data, rows("A/x", "b", "c"))
    countries = {row: each["country"] for row, each in alignment.annotations.metadata.items()}
    assert countries == {0: "Côte d'Ivoire, west", 1: "Peru"} and "No line for 1 row: c." in notices


@pytest.mark.parametrize(
    ("name", "crop", "header", "doubt"),
    [
        ("g", 0, "##sequence-region g 1 21\n", ""),
        ("g", 1, "##sequence-region g 1 21\n", "the file is for 21 residues, and g has 20"),
        ("g/2-21", 1, "##sequence-region g 1 21\n", ""),
        ("g", 1, "", "stops inside S"),
    ],
)
def test_features_on_a_row_that_lost_its_numbers_are_doubted(name, crop, header, doubt):
    row = numbered(Alignment.from_records([name], [b"CCCATGATAAAACTAGCCTAA"[crop:]]))
    text = f"##gff-version 3\n{header}g\t.\tCDS\t4\t21\t.\t+\t0\tgene=S\n"
    said = " ".join(attach(text.encode(), "file", row).notices)
    assert doubt in said and ("misplaced" in said) == bool(doubt)
