"""All that a release has offered to programs, written out. Add to it; never change or remove."""

import json
from pathlib import Path

import pytest

import msaview
from tests.paths import EXAMPLES

GENES = {"a": "ATGAAAGTTCTGGCA", "b": "ATGAAACTGGCA", "c": "ATGAAAGTTCTAGCA"}
ALIGNED = GENES | {"b": "ATGAAA---CTGGCA"}
COMMANDS = [
    "align",
    "methods",
    "convert",
    "score",
    "compare",
    "tree",
    "graph",
    "consensus",
    "render",
    "add",
    "check",
    "refine",
    "trim",
    "variants",
    "simulate",
]
FORMATS = [
    "fasta",
    "clustal",
    "stockholm",
    "phylip",
    "phylip-strict",
    "nexus",
    "msf",
    "pir",
    "a2m",
    "a3m",
]
READING = ["--part 1", "--alphabet dna", "--alphabet RNA", "--alphabet protein"]
RUNNING = ["--threads 1", "--seed 3"]
SCORING = [
    "--matrix NUC.4.4", "--matrix own.matrix", "--match 2 --mismatch -3", "--gap-open 9",
    "--gap-extend 1.5", "--end-gaps charged", "--end-gaps free",
]  # fmt: skip
METHOD_OPTIONS = {
    "auto": {"strategy": ["choose", "consistency", "linkage", "anchors", "ancestors"]},
    "muscle": {"refinements": [0]},
    "mafft": {"refinements": [1], "anchors": ["long", "all", "none"]},
    "clustalw": {"opening": [8.5], "extension": [0.3], "transition_weight": [1]},
    "probcons": {"consistency": [1], "refinements": [5]},
    "t-coffee": {"local_alignments": [2]},
    "sate": {"rounds": [1], "subset_size": [2]},
    "progressive-poa": {
        "mode": ["global", "semi-global", "local"],
        "banded": ["no"],
        "weighted": ["yes"],
    },
    "poa": {"mode": ["global", "semi-global", "local"], "banded": ["yes"], "weighted": ["no"]},
    "feng-doolittle": {},
    "star": {"centre": ["closest", "try-all"]},
    "exact": {"budget": [1], "band": [5]},
    "genetic": {"population": [4], "generations": [3], "start": ["progressive", "random"]},
    "gibbs": {"block_width": [4], "restarts": [1]},
    "direct": {"indel_cost": [1.5], "run_cost": [0]},
    "bayesian": {"sweeps": [2]},
}
COLOURS = [
    "clustal",
    "nucleotide",
    "zappo",
    "taylor",
    "hydrophobicity",
    "colour-blind",
    "identity",
    "blosum62",
    "differences",
    "none",
]


def fasta(rows):
    return "".join(f">{name}\n{row}\n" for name, row in rows.items())


def rows_in(text):
    records = map(str.splitlines, text.split(">")[1:])
    return {title: "".join(lines) for title, *lines in records}


def assert_aligns(rows):
    assert {name: row.replace("-", "") for name, row in rows.items()} == GENES
    assert len(set(map(len, rows.values()))) == 1


@pytest.fixture
def output(run, tmp_path):
    for name, text in {
        "genes.fa": fasta(GENES),
        "aligned.fa": fasta(ALIGNED),
        "guide.nwk": "((a,c),b);",
        "own.matrix": "  A C G T\nA 2 -1 -1 -1\nC -1 2 -1 -1\nG -1 -1 2 -1\nT -1 -1 -1 2\n",
    }.items():
        (tmp_path / name).write_text(text)

    def output(command, stdin=""):
        status, out, error = run(*command.split(), stdin=stdin)
        assert status == 0, f"{command}: {error}"
        return out

    return output


def test_version_help_and_methods(output):
    assert output("--version").startswith("msaview ")
    for command in COMMANDS:
        assert command in output("--help") and command in output(f"{command} -h")
    assert {line.split()[0] for line in output("methods").splitlines()} >= set(METHOD_OPTIONS)


@pytest.mark.parametrize(
    "flag", [*READING, *RUNNING, "--guide-tree guide.nwk", "--codons", "--codons 2"]
)
def test_align(output, flag):
    assert_aligns(rows_in(output(f"align genes.fa {flag}")))


def test_align_reads_and_writes_everywhere(output):
    assert_aligns(rows_in(output("align -", stdin=fasta(GENES))))
    assert (
        output("align genes.fa -o out.fa")
        == output("align genes.fa aligned.fa --out-dir all")
        == ""
    )
    for path in ("out.fa", "all/genes.fa", "all/aligned.fa"):
        assert_aligns(rows_in(Path(path).read_text()))


@pytest.mark.parametrize("method", METHOD_OPTIONS)
def test_each_method_and_its_options(output, method):
    assert_aligns(rows_in(output(f"align genes.fa --method {method}")))
    for name, values in METHOD_OPTIONS[method].items():
        for value in values:
            flag = f"--{name.replace('_', '-')} {value}"
            rows = rows_in(output(f"align genes.fa --method {method} {flag}"))
            assert_aligns(rows)
            argument = {"yes": True, "no": False}.get(value, value)
            assert msaview.align(GENES, method, **{name: argument}).sequences == list(rows.values())


@pytest.mark.parametrize("flag", SCORING)
def test_scoring(output, flag):
    assert_aligns(rows_in(output(f"align genes.fa --method star {flag}")))
    words = flag.split()
    arguments = {
        name[2:].replace("-", "_"): value if value[0].isalpha() else float(value)
        for name, value in zip(words[::2], words[1::2], strict=True)
    }
    scores = json.loads(output(f"score aligned.fa --json {flag}"))
    assert scores == msaview.score(ALIGNED, **arguments)
    opening = arguments.get("gap_open", 12) - arguments.get("gap_extend", 2)
    assert sum(scores["sp_columns"]) - 2 * opening == pytest.approx(scores["sp"])
    assert len(scores["entropy_columns"]) == 15


def test_score_and_compare(output):
    assert output("score aligned.fa").startswith(
        f"sp\t{37 * 5 - 2 * 4 - 2 * (12 + 2 * 2)}\nentropy\t"
    )
    assert json.loads(output("compare aligned.fa aligned.fa --core --json")) == {"q": 1, "tc": 1}
    assert output("compare aligned.fa aligned.fa").split()[::2] == ["q", "tc"]


@pytest.mark.parametrize("name", FORMATS)
def test_each_format(output, name):
    output(f"convert aligned.fa --format {name} -o converted")
    output(f"align genes.fa --format {name} -o made")
    msaview.write(ALIGNED, "written", format=name)
    for path in ("converted", "made", "written"):
        alignment = msaview.read(path)
        assert_aligns(dict(zip(alignment.names, map(str.upper, alignment.sequences), strict=True)))


@pytest.mark.parametrize(
    ("command", "start", "flags"),
    [
        ("convert", ">a", READING),
        ("score", "sp\t", READING),
        ("tree", "(", [*READING, *RUNNING, "--method upgma", "--method nj"]),
        ("graph", "H\t", [*READING, *RUNNING]),
        ("consensus", ">", [*READING, *RUNNING, "--all", "--support 0.9"]),
    ],
)
def test_the_other_commands(output, command, start, flags):
    for flag in flags:
        assert output(f"{command} aligned.fa {flag}").startswith(start)
    printed = output(f"{command} -", stdin=fasta(ALIGNED))
    assert printed == output(f"{command} aligned.fa")
    if command != "score":
        assert output(f"{command} aligned.fa -o out") == "" and Path("out").read_text() == printed


@pytest.mark.parametrize(
    "command",
    [
        "align genes.fa --orient",
        "refine aligned.fa --columns 2-12 --objective expected",
        "refine aligned.fa --objective sp --gap-open 9",
        "trim aligned.fa --gaps 0.9 --confidence 0.01",
    ],
)
def test_what_revises_an_alignment(output, command):
    assert_aligns(rows_in(output(f"{command} --format fasta --part 1 {' '.join(RUNNING)}")))


def test_add_check_expected_and_variants(output):
    Path("new.fa").write_text(fasta({"d": GENES["a"]}))
    assert rows_in(output("add aligned.fa new.fa --keep-length --orient")) == ALIGNED | {
        "d": GENES["a"]
    }
    Path("twice.fa").write_text(fasta(GENES | {"d": GENES["a"]}))
    [problem] = json.loads(output("check twice.fa --json"))
    assert (problem["row"], problem["kind"]) == ("d", "duplicate") and problem["message"]
    scores = json.loads(output("score aligned.fa --json --expected"))
    assert 0 < scores["expected"] <= 1 and len(scores["confidence_columns"]) == 15
    table = output("variants aligned.fa --reference a --format tsv").splitlines()
    assert table[0] == "row\tposition\tref\talt" and "c\t12\tG\tA" in table
    assert output("variants aligned.fa --reference a --format vcf").startswith("##fileformat=VCF")


def test_trees_and_simulation(output):
    assert output("tree aligned.fa --method ml --model HKY+G --bootstrap 2").startswith("(")
    output("align genes.fa --tree-out made.nwk")
    flags = "--length 30 --depth 0.2 --indel-rate 0 --alphabet dna --seed 1"
    assert len(rows_in(output(f"simulate --rows 4 {flags} --tree-out true.nwk"))) == 4
    assert Path("true.nwk").read_text().count(",") == 3
    assert set(rows_in(output("simulate --length 30 --tree made.nwk"))) == set(GENES)


def test_graphml_and_reads(output):
    output("graph aligned.fa -o graph.graphml")
    assert "<graphml" in Path("graph.graphml").read_text()
    genome = "ACGTTGCAGGATCCTTAGCATGCAATGCCGTAGGCTTAACGATCGGATCA"
    Path("genome.fa").write_text(fasta({"genome": genome}))
    Path("reads.fa").write_text(fasta({"one": genome, "two": genome}))
    assert list(rows_in(output("consensus reads.fa --reference genome.fa")).values()) == [genome]


def test_render(output, qapp):
    flags = [*READING, "--wrap 5", "--columns 2-9", *(f"--colours {name}" for name in COLOURS)]
    for flag in flags:
        output(f"render aligned.fa -o figure.svg {flag}")
        assert ">Consensus<" in Path("figure.svg").read_text()
        Path("figure.svg").unlink()
    for name, start in (("figure.pdf", b"%PDF"), ("figure.png", b"\x89PNG")):
        output(f"render aligned.fa -o {name}")
        assert Path(name).read_bytes().startswith(start)


def test_python(output):
    alignment = msaview.read(path=Path("aligned.fa"), alphabet="dna", part=1)
    assert isinstance(alignment, msaview.Alignment) and (len(alignment), alignment.width) == (3, 15)
    assert dict(zip(alignment.names, alignment.sequences, strict=True)) == ALIGNED
    for given in (alignment, GENES, list(GENES.items()), list(GENES.values())):
        made = msaview.align(sequences=given, method="auto", alphabet="dna", threads=1, seed=1)
        assert [row.replace("-", "") for row in made.sequences] == list(GENES.values())
    msaview.write(alignment=alignment, path="out.aln", format=None)
    assert Path("out.aln").read_text().startswith("CLUSTAL")
    assert msaview.score(alignment=alignment, alphabet="dna")["sp"] == 145
    assert msaview.compare(test=alignment, reference=ALIGNED, core=True) == {"q": 1, "tc": 1}
    graph = msaview.to_networkx(alignment=alignment)
    assert len(graph) == 16 and len(graph.graph["paths"]) == 3
    assert all({"residue", "column", "support"} <= set(node) for node in graph.nodes.values())
    assert all("weight" in edge for edge in graph.edges.values())
    with pytest.raises(msaview.MsaviewError):
        msaview.read("missing.fa")


def test_structures(output):
    family, one = EXAMPLES / "dehydrogenases.fasta", EXAMPLES / "1EMD.pdb.gz"
    output(f"align {family} --structures {one} {EXAMPLES} -o out.fa")
    scores = json.loads(output(f"score out.fa --json --structures {EXAMPLES}"))
    assert 0 < scores["lddt"] < 1 and len(scores["lddt_columns"]) == len(scores["sp_columns"])
