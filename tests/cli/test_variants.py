import csv
import random
import re
import subprocess

import pytest
from Bio.Seq import Seq

from tests.support import needs_program


def table(run, rows, *flags, gff=None):
    text = "".join(f">{name}\n{row}\n" for name, row in rows.items())
    if gff:
        lines = (
            f"ref\t.\tCDS\t{a}\t{b}\t.\t{strand}\t{phase}\t{rest}\n"
            for a, b, strand, phase, rest in gff
        )
        with open("genes.gff3", "w") as stream:  # noqa: PTH123
            stream.writelines(lines)
        flags = (*flags, "--annotations", "genes.gff3")
    status, out, errors = run("variants", "-", "--reference", "ref", *flags, stdin=text)
    assert status == 0, errors
    return list(csv.reader(out.splitlines(), delimiter="\t"))


def test_substitutions_and_indels_by_the_reference_s_numbers(run):
    rows = {"=a": "--tTN--RGAC", "ref/11-19": "ACGTA--CGTC", "b": "AC--AGGCGT-"}
    assert table(run, rows) == [
        ["row", "position", "ref", "alt"],
        ["'=a", "13", "G", "T"],
        ["'=a", "18", "T", "A"],
        ["b", "13", "GT", "-"],
        ["b", "15", "-", "GG"],
    ]


def test_a_reference_that_is_numbered_downwards_is_read_on_the_other_strand(run):
    rows = {"ref/19-11": "ACGTA--CGTC", "b": "TC--AGACGTC"}
    assert table(run, rows)[1:] == [
        ["b", "14", "-", "TC"],
        ["b", "16", "AC", "-"],
        ["b", "19", "T", "A"],
    ]


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("code", [1, 2])
def test_each_protein_change_is_what_translating_the_spliced_gene_gives(run, strand, code):
    rng = random.Random(code)
    ref = "".join(rng.choices("ACGT", k=60))
    rows = {"ref": ref} | {
        f"m{at}": ref[:at] + rng.choice("ACGT".replace(ref[at], "")) + ref[at + 1 :]
        for at in range(60)
    }

    def protein(row):
        spliced = Seq(row[4:20] + row[30:51])
        return (spliced if strand == "+" else spliced.reverse_complement())[1:].translate(code)

    about = f"ID=c;gene=g;transl_table={code}"
    phases = (1, 0) if strand == "+" else (1, 1)
    found = table(
        run, rows, gff=[(5, 20, strand, phases[0], about), (31, 51, strand, phases[1], about)]
    )[1:]
    assert len(found) == 60 and sum(line[4] == "g" for line in found) == 36
    for name, _, _, _, _, change in found:
        expected = list(protein(ref))
        if change:
            old, number, new = re.fullmatch(r"(\D)(\d+)(\D)", change).groups()
            assert expected[int(number) - 1] == old
            expected[int(number) - 1] = new
        assert "".join(expected) == protein(rows[name])


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize(
    ("row", "changes"),
    [
        ("ATGA------TC---GAGTTCAGATAA", ["H3_V4del"]),
        ("ATGATACATGTC---G------GATAA", ["E5_R7delinsG"]),
        ("ATGATACATGTCCCAGAGTTCAGATAA", ["V4_E5insP"]),
        ("ATGATAC-TGTC---GAGTTCAGATAA", ["H3fs"]),
        ("ATGATAGCTGTC---GAGTTCAGATAA", ["H3A", "H3A"]),
    ],
)
def test_indels_and_two_changes_in_a_codon(run, row, changes, strand):
    rows = {"ref": "ATGATACATGTC---GAGTTCAGATAA", "x": row}
    if strand == "-":
        rows = {name: str(Seq(each).reverse_complement()) for name, each in rows.items()}
    assert [line[5] for line in table(run, rows, gff=[(1, 24, strand, 0, "gene=S")])[1:]] == changes


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize("seed", range(12))
def test_indels_that_restore_the_frame_are_one_change_of_the_protein(run, strand, seed):
    rng = random.Random(seed)
    ref = "ATG" + "".join(rng.choices("CGA", k=57)) + "TAA"  # no frame has another stop
    one, two, count = rng.randrange(4, 25), rng.randrange(35, 55), rng.choice([1, 2, 4])
    row = ref[:one] + "-" * count + ref[one + count : 30] + "CGA"["GAC".index(ref[30])] + ref[31:]
    extra = "".join(rng.choices("CGA", k=count % 3 + 3 * (seed % 2)))
    rows = {"ref": ref[:two] + "-" * len(extra) + ref[two:], "x": row[:two] + extra + row[two:]}
    expected = Seq(rows["x"].replace("-", "")).translate()
    if strand == "-":
        rows = {name: str(Seq(each).reverse_complement()) for name, each in rows.items()}
    found = [line[5] for line in table(run, rows, gff=[(1, 63, strand, 0, "gene=S")])[1:]]
    assert found == found[:1] * 3
    first, last, new = re.fullmatch(r"\D(\d+)_\D(\d+)delins(\D+)", found[0]).groups()
    protein = Seq(ref).translate()
    assert protein[: int(first) - 1] + new + protein[int(last) :] == expected


@pytest.mark.parametrize("seed", range(40))
def test_the_changes_of_the_protein_add_up_to_the_rows_own(run, seed):
    """Indels anywhere: side by side, inside one another, and with substitutions in their codons."""
    rng, protein = random.Random(seed), None
    while protein is None:
        ref = ["ATGCCC", *(rng.choice("CGA-") for _ in range(50)), "CCCTAA"]
        row = [ref[0], *(rng.choice([*[each] * 9, *"CGA--"]) for each in ref[1:-1]), ref[-1]]
        rows = {"ref": "".join(ref), "x": "".join(row)}
        plain = [each.replace("-", "") for each in rows.values()]
        if not len(plain[0]) % 3 and not len(plain[1]) % 3:
            protein = list(Seq(plain[0]).translate())
    found = table(run, rows, gff=[(1, len(plain[0]), "+", 0, "gene=S")])[1:]
    for change in {line[5] for line in found}:
        first, last, kind, new = re.fullmatch(
            r"\D(\d+)(?:_\D(\d+))?(delins|del|ins)?([A-Z]*)", change
        ).groups()
        first, last = int(first), int(last or first)
        if kind == "ins":
            protein[first - 1] += "+" + new
        else:
            tail = "".join(protein[last - 1].partition("+")[1:])
            protein[first - 1 : last] = [*[""] * (last - first), new + tail]
    assert "".join(protein).replace("+", "") == Seq(plain[1]).translate()


@pytest.mark.parametrize("strand", "+-")
@pytest.mark.parametrize(
    ("ref", "row", "change"),
    [
        ("CCAAATGCATTAA", "CCAA-TGCATTAA", "="),
        ("CCAAA-TGCATTAA", "CCAAAATGCATTAA", "="),
        ("CCACATGCATTAA", "CCAC-TGCATTAA", "M1?"),
    ],
)
def test_an_indel_that_could_stand_before_the_gene_shifts_nothing(run, ref, row, change, strand):
    rows = {"ref": ref, "x": row}
    if strand == "-":
        rows = {name: str(Seq(each).reverse_complement()) for name, each in rows.items()}
    span = (5, 13) if strand == "+" else (1, 9)
    assert [line[5] for line in table(run, rows, gff=[(*span, strand, 0, "gene=S")])[1:]] == [
        change
    ]


def test_half_of_a_pair_of_indels_is_not_slid_out_of_the_gene(run):
    rows = {"ref": "TATCATGTTGGCACCGTCGAG--GCGCTAAGCGT", "x": "TATCATGT---CACCGTCG--AGGCGCTAAGCGT"}
    found = [line[5] for line in table(run, rows, gff=[(5, 28, "+", 0, "gene=S")])[1:]]
    assert found == ["L2_A3delinsS", "R6R", "R6R"]


def test_a_frameshift_that_meets_a_stop_is_not_restored(run):
    rows = {"ref": "ATGCCCATAAGA-GAGTTCTAA", "x": "ATGCC-ATAAGACGAGTTCTAA"}  # ATG CCA TAA
    assert [line[5] for line in table(run, rows, gff=[(1, 21, "+", 0, "gene=S")])[1:]] == [
        "P2fs",
        "E5fs",
    ]


@needs_program("bcftools")
def test_bcftools_rebuilds_every_row_from_our_vcf(run, tmp_path):
    rng = random.Random(1)
    ref = "".join("-" if at % 17 in (9, 10) else rng.choice("ACGT") for at in range(400))
    rows = {"ref": ref}
    for name in "abcdef":
        cells = [
            rng.choice("ACGT") if rng.random() < (0.3 if each == "-" else 0.1) else each
            for each in ref
        ]
        for at in rng.sample(range(1, 390), 25):  # beside insertions too, and around them
            cells[at : at + 4] = ["-" if ref[k] != "-" else cells[k] for k in range(at, at + 4)]
        rows[name] = "".join(cells)
    table(run, rows, "-o", "out.vcf", gff=[(1, 300, "+", 0, "gene=a b%3Bc")])
    (tmp_path / "ref.fa").write_text(f">ref\n{ref.replace('-', '')}\n")

    def bcftools(line):
        finished = subprocess.run(
            ["bcftools", *line.split()], capture_output=True, text=True, check=True
        )
        assert not re.search(r"\[[WE]::|overlaps", finished.stderr), finished.stderr
        return finished.stdout

    bcftools("norm --check-ref e -f ref.fa out.vcf")
    bcftools("view -Oz -o out.vcf.gz out.vcf")
    bcftools("index out.vcf.gz")
    for name in "abcdef":
        rebuilt = bcftools(f"consensus -f ref.fa -s {name} out.vcf.gz").split("\n", 1)[1]
        assert rebuilt.replace("\n", "") == rows[name].replace("-", "")


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (">a\nAC\n>b\nAG\n", [], "no row is called ref; there are a, b"),
        (">ref\nACG\n>b\nAG\n", [], "not aligned"),
        (">ref\nMKEL\n>b\nMKDL\n", ["--format", "vcf"], "only nucleotides"),
    ],
)
def test_refusals(run, text, flags, cause):
    status, out, errors = run("variants", "-", "--reference", "ref", *flags, stdin=text)
    assert (status, out) == (1, "") and cause in errors


@pytest.mark.parametrize(
    ("row", "change"),
    [
        ("CATGAAATAGCCCTC", "M1M"),
        ("CGTAAAATAGCCCTC", "M1V"),
        ("CGTGAAATGGCCCTC", "W3W"),
        ("CGTGAAATAACCCTC", "W3*"),
        ("CGTGAAATAGCCCCC", "*5Q"),
        ("CGTGNGATAGCCCTC", "K2?"),
        ("C-------------C", "deleted"),
    ],
)
def test_other_starts_and_the_exceptions_of_a_record(run, row, change):
    about = "transl_table=2;transl_except=(pos:8..10%2Caa:Trp),(pos:14%2Caa:TERM)"
    assert (
        table(run, {"ref": "CGTGAAATAGCCCTC", "x": row}, gff=[(2, 14, "+", 0, about)])[1][5]
        == change
    )
