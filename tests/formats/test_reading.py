import csv
import gzip
import random

import pytest
from Bio import Align, SeqIO

from msaview.formats.reading import parse, read_file
from msaview.model.alphabet import Alphabet
from msaview.model.errors import FormatError, MsaviewError
from tests.paths import DATA
from tests.support import data_files

FASTA = ">café first one\nMKV-LAA\nGuo*\n>b>c\nMK--LAX\n?IVE\n"
CLUSTAL = (
    "CLUSTAL W (1.83)\n\ncafé  MKV-LAA\nb>c   MK--LAX\n      **  ** \n\ncafé  Guo*\nb>c   ?IVE\n"
)
ROWS = ["MKV-LAAGuo*", "MK--LAX?IVE"]

HABITS = {
    "clean": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "title": lambda text: ("My proteins\n; by me\n" + text).encode(),
    "blanks and numbers": lambda text: text.replace("LA", "L \t\u00a010 A").encode(),
    "dots": lambda text: text.replace("--", ".~").encode(),
    "indented": lambda text: "".join("  " + line for line in text.splitlines(True)).encode(),
}


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize("text", [FASTA, CLUSTAL], ids=["fasta", "clustal"])
def test_files_as_people_have_them_read_like_the_clean_file(text, habit):
    alignment = parse(HABITS[habit](text)).alignment
    assert alignment.names == ["café", "b>c"]
    assert alignment.sequences == ROWS


@pytest.mark.parametrize(
    "header",
    [
        "MUSCLE (3.8) multiple sequence alignment",
        "Kalign (2.0) alignment in ClustalW format",
        "PROBCONS version 1.12 multiple sequence alignment",
        "MSAPROBS version 0.9.7",
        "CLUSTAL FORMAT for T-COFFEE Version_13, Nseq=2",
        "CLUSTAL format alignment by MAFFT FFT-NS-2 (v7.505)",
    ],
)
def test_clustal_with_other_headers_counts_and_a_shifted_conservation_line(header):
    text = f"{header}\n\na AC-T 3\na ACGT 4\n** *\n\na GG 5\na G- 5\n"
    assert parse(text.encode()).alignment.sequences == ["AC-TGG", "ACGTG-"]


def test_a_primer_with_inosine_is_not_taken_for_protein():
    gene = b"ACGT" * 100
    assert not parse(b">a\n%b\n>b\n%b\n>p\nACRCTNCCYGCIGCRTACGCYAC\n" % (gene, gene)).notices


def test_a_fasta_title_may_name_an_aligner():
    assert parse(b"MUSCLE run of Monday\n>a x\nACGT\n>b\nACGA\n").format.name == "fasta"


@pytest.mark.parametrize(
    ("data", "notice"),
    [
        (b"title\n>a\nAC\n>b\nAC\n", "leaves out 1 line before"),
        (b">a\nAC\n;note\n>b\nAC\n", "1 comment line"),
        (b">a\n>b\nAC\n", "without residues: a"),
        (b">a\nA\n", "one sequence of one residue"),
        (b">a\nAC\n>a\nAG\n", "share a name: a. All are kept"),
        (b">p\nMKVLWEEFHHPQLIYSDR\n>d\nACGTACGTACGTAC\n", "look like nucleotides: d"),
        (b">a\nAC-GT\n>b\nACCGT\n>c\nAC", "cut off at line 6"),
        (b">\xe9\nAC\n>b\nAC\n", "Windows-1252"),
    ],
)
def test_what_is_odd_opens_with_a_notice(data, notice):
    assert notice in " ".join(parse(data).notices)


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (b"", 1, "empty"),
        (b"%PDF-1.4\n>a\nACGT", 1, "PDF"),
        (b"{\\rtf1 \n>a\nACGT}", 1, "RTF"),
        (b"PK\x03\x04", 1, "Word"),
        (b"\x89PNG\r\n", 1, "PNG"),
        (b"just words\n", 1, "neither"),
        (b">a\nACGT\n>b\nAC\nG$T\n", 5, "'$'"),
        (b">a\nACGT>b\nAC\n", 2, "line of its own"),
        (">a\nAC\u2013GT\n".encode(), 2, "\u2013"),
        (gzip.compress(b">a\nACGT\n", mtime=0)[:-6], 3, "gzip"),
        (b"CLUSTAL\n\n", 1, "no sequences"),
        (b"CLUSTAL\n\na ACGT\nb ACGT\n\na ACGT\n", 6, "1 of 2 rows"),
        (b"CLUSTAL\n\na ACGT\nb ACGT\n\na ACGT\nb AC", 7, "cut off"),
        (b"CLUSTAL\n\na ACGT\nb ACGT\n\na ACGT\nc ACGT\n", 7, "expected b"),
    ],
)
def test_bad_input_names_file_line_and_cause(data, line, cause):
    with pytest.raises(FormatError) as caught:
        parse(data, "input.txt")
    assert str(caught.value).startswith(f"input.txt, line {line}: ")
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("residues", "alphabet"),
    [
        ("ACGTNacgt--", Alphabet.DNA),
        ("ACGUUUGCA", Alphabet.RNA),
        ("ACGTRYKMACGT", Alphabet.DNA),
        ("MKVLAAGIVGE", Alphabet.PROTEIN),
        ("GATTACAEFILPQ", Alphabet.PROTEIN),
    ],
)
def test_the_alphabet_comes_from_the_content(residues, alphabet):
    assert parse(f">a\n{residues}\n".encode()).alignment.alphabet is alphabet


def test_a_missing_file_is_our_own_error(tmp_path):
    with pytest.raises(MsaviewError, match="No such file"):
        read_file(tmp_path / "absent.fa")


def test_one_huge_sequence_among_many_short_ones_is_refused():
    with pytest.raises(FormatError, match="limit"):
        parse(b">long\n" + b"A" * 1_000_000 + b"\n" + b">s\nA\n" * 5000)


def test_damaged_files_are_read_or_refused_but_never_crash():
    rng = random.Random(1)
    outcomes = set()
    for _ in range(3000):
        data = bytearray(HABITS[rng.choice(list(HABITS))](rng.choice([FASTA, CLUSTAL])))
        for _ in range(rng.randint(1, 4)):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 9])] = rng.choice(
                [b"", b"\n", b">", b" ", rng.randbytes(1)]
            )
        try:
            outcomes.add(parse(bytes(data)).format.name)
        except FormatError:
            outcomes.add("refused")
    assert outcomes >= {"fasta", "clustal", "refused"}


@pytest.mark.parametrize("path", data_files("formats/clustal/*"))
def test_public_clustal_files_read_as_biopython_reads_them(path):
    try:
        expected = [(each.id, str(each.seq)) for each in SeqIO.parse(path, "clustal")]
    except (ValueError, AssertionError):
        other = Align.read(path, "clustal")
        expected = [(each.id, row) for each, row in zip(other.sequences, other, strict=True)]
    alignment = read_file(path).alignment
    assert list(zip(alignment.names, alignment.sequences, strict=True)) == [
        (name, row.replace(".", "-")) for name, row in expected
    ]


@pytest.mark.parametrize("path", data_files("formats/fasta/*"))
def test_public_fasta_files_read_as_biopython_reads_them(path):
    with (DATA / "formats" / "MANIFEST.tsv").open() as stream:
        listed = {row["file"]: row for row in csv.DictReader(stream, delimiter="\t")}
    alignment = read_file(path).alignment
    assert f"{len(alignment)} records" == listed[f"fasta/{path.name}"]["biopython_1.88"]
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as stream:
        records = list(
            SeqIO.parse(stream, "fasta-blast" if "blast" in path.name else "fasta-pearson")
        )
    assert [row.title for row in alignment.rows] == [each.description.strip() for each in records]
    assert [row.rstrip("-") for row in alignment.sequences] == [
        str(each.seq).replace(".", "-").rstrip("-") for each in records
    ]
