"""Real programs read what we write, and we read what they write."""

import re
import subprocess
from dataclasses import replace

import pytest

from msaview.editing.document.document import Document
from msaview.editing.edits import content_edits, gap_edits
from msaview.formats import newick, partitions
from msaview.formats.attachments import attach
from msaview.formats.reading import read_file
from msaview.formats.writing import write_file
from msaview.model.alignment import Alignment
from msaview.model.alphabet import Alphabet
from msaview.model.column_notes import ColumnNotes, ColumnSet
from msaview.model.residue_edits import only_columns
from tests.editing.documents import select
from tests.paths import EXAMPLES
from tests.simulation import simulate_family, unaligned
from tests.support import assert_valid, needs_program

NAMES = [
    "SARS-CoV-2", "SARS_CoV_2", "sp|P1|X", "CSK21_CHICK/39-324", "café", "it's(a):b;[c],d", "7",
    "twin", "twin", "Twin", "a+b=c#d%e", "x" * 300, "x" * 301, "名前", "end", "Tree", "begin",
]  # fmt: skip


def family(alphabet, titles=NAMES):
    rows = simulate_family(0, len(titles), 80, alphabet=alphabet).sequences
    return Alignment.from_records(titles, [row.encode() for row in rows], alphabet)


def run(folder, command):
    finished = subprocess.run(
        command.split(), cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=200
    )
    assert finished.returncode == 0, finished.stdout[-2000:].decode(errors="replace")
    return finished.stdout


def assert_is_a_tree_of(path, alignment):
    notices = []
    tree = newick.parse(path.read_bytes(), alignment.rows, notices=notices)
    assert tree.leaf_count == len(alignment) and notices == []


@needs_program("mb")
@pytest.mark.parametrize("alphabet", Alphabet)
def test_mrbayes_reads_our_nexus_and_we_read_its_tree(tmp_path, alphabet):
    source = family(alphabet)
    assert "SARS-CoV-2 as SARS_CoV_2_2" in write_file(source, tmp_path / "in.nex")[0]
    (tmp_path / "job").write_text(
        "#NEXUS\nbegin mrbayes; set autoclose=yes; execute in.nex;\n"
        "mcmc ngen=100 samplefreq=10 nruns=1 nchains=1; sumt; quit; end;\n"
    )
    run(tmp_path, "mb job")
    assert_is_a_tree_of(tmp_path / "in.nex.con.tre", source)


@needs_program("iqtree2")
@pytest.mark.parametrize("name", ["in.nex", "in.phy"])
@pytest.mark.parametrize("alphabet", Alphabet)
def test_iqtree_reads_our_files_and_we_read_its_tree(tmp_path, name, alphabet):
    source = family(alphabet)
    write_file(source, tmp_path / name)
    run(tmp_path, f"iqtree2 -s {name} -m {'LG' if alphabet.is_protein else 'JC'} -n 0 -keep-ident")
    assert_is_a_tree_of(tmp_path / f"{name}.treefile", source)


@needs_program("raxmlHPC")
@pytest.mark.parametrize("alphabet", Alphabet)
def test_raxml_reads_our_phylip_and_we_read_its_tree(tmp_path, alphabet):
    source = family(alphabet)
    write_file(source, tmp_path / "in.phy")
    model = "PROTCATLG" if alphabet.is_protein else "GTRCAT"
    run(tmp_path, f"raxmlHPC -T 2 -s in.phy -m {model} -y -p 1 -n out")
    assert_is_a_tree_of(tmp_path / "RAxML_parsimonyTree.out", source)


def test_symbols_that_mrbayes_refuses_are_kept_with_a_notice(tmp_path):
    source = Alignment.from_records("ab", [b"MKWB*", b"MKWEu"])
    assert write_file(source, tmp_path / "in.nex") == [
        "Keeping '*', 'B' and 'U', which MrBayes does not read."
    ]


DESCRIBED = ["sp|P1|X a long  text, (really) 12", "b mouse", "c", "dé-1 " + "word " * 20 + "end"]


@needs_program("kalign")
@pytest.mark.parametrize("kind", ["clu", "msf"])
def test_we_read_kalign(tmp_path, kind):
    source = unaligned(family(Alphabet.PROTEIN, DESCRIBED))
    write_file(source, tmp_path / "in.fa")
    run(tmp_path, f"kalign -i in.fa -f {kind} -o out")
    assert_valid(read_file(tmp_path / "out").alignment, source)


@needs_program("mafft")
def test_we_read_mafft_s_tree(tmp_path):
    source = unaligned(family(Alphabet.PROTEIN, DESCRIBED + NAMES))
    write_file(source, tmp_path / "in.fa")
    run(tmp_path, "mafft --treeout in.fa")
    assert_is_a_tree_of(tmp_path / "in.fa.tree", source)


@needs_program("cmbuild")
@needs_program("hmmbuild")
def test_infernal_and_hmmer_read_an_edited_seed_with_its_structure(tmp_path):
    document = Document(read_file(EXAMPLES / "trna.sto").alignment, "seed")
    select(document, range(41), 20, 21)
    gap_edits.insert_gaps(document, 2)
    select(document, [3], 30, 34)
    gap_edits.slide(document, 2)
    select(document, [0], 0, 1)
    content_edits.delete_columns(document)
    select(document, [5], 0, None)
    content_edits.duplicate_rows(document)
    write_file(document.alignment_to_save(), tmp_path / "seed.sto")
    summary = run(
        tmp_path, "cmbuild --noh3pri --EmN 2 --EvN 2 --ElfN 2 --EgfN 2 out.cm seed.sto"
    ).decode()
    fields = next(line for line in summary.splitlines() if " tRNA " in line).split()
    assert (fields[2], fields[6]) == ("42", "20")  # rows, and all pairs but the deleted one
    assert b" 42 " in run(tmp_path, "hmmbuild --EmN 2 --EvN 2 --EfN 2 out.hmm seed.sto")


@pytest.fixture
def partitioned():
    source = family(Alphabet.DNA, list("abcdef"))
    text = (
        f"DNA, first = 1-30\\3\nDNA, odd name! = 2-30\\3, 3-30\\3\nDNA, last = 41-{source.width}\n"
    )
    annotations = attach(text.encode(), "", source).applied_to(source.annotations)
    return only_columns(replace(source, annotations=annotations), slice(3, 60))


SIZES = [9, 18, 20, 10]  # the last of them is what no part had


@needs_program("mb")
def test_mrbayes_takes_our_partition(tmp_path, partitioned):
    write_file(partitioned, tmp_path / "in.nex")
    (tmp_path / "job").write_text("#NEXUS\nbegin mrbayes; execute in.nex; charstat; quit; end;\n")
    text = run(tmp_path, "mb job").decode()
    assert "Setting parts as the partition, dividing characters into 4 parts" in text


@needs_program("mb")
@pytest.mark.parametrize(("command", "count"), [("exset *", 7), ("exset", 0)])
def test_mrbayes_leaves_out_an_exset_that_is_in_force(tmp_path, partitioned, command, count):
    notes = ColumnNotes(sets=(ColumnSet.of("bad", [*range(5, 11), 20])._replace(command=command),))
    source = replace(partitioned, annotations=partitioned.annotations.with_columns(notes))
    told = " ".join(write_file(source, tmp_path / "in.nex"))
    (tmp_path / "job").write_text("#NEXUS\nbegin mrbayes; execute in.nex;\ncharstat; quit; end;\n")
    assert len(re.findall(rb"DNA +4 +Excluded", run(tmp_path, "mb job"))) == count
    assert ("MrBayes, IQ-TREE" in told) == (not count)
    again = read_file(tmp_path / "in.nex")
    assert again.alignment.annotations.columns == notes and not again.unkept


@needs_program("iqtree2")
@pytest.mark.parametrize("files", ["-s in.phy -p p.nex", "-s in.nex -p in.nex"])
def test_iqtree_takes_our_partition_and_no_other_set(tmp_path, partitioned, files):
    notes = partitioned.annotations.columns
    notes = replace(notes, sets=(*notes.sets, ColumnSet.of("no_part", range(5, 45))))
    partitioned = replace(partitioned, annotations=partitioned.annotations.with_columns(notes))
    for name in ("in.phy", "in.nex"):
        write_file(partitioned, tmp_path / name)
    (tmp_path / "p.nex").write_bytes(b"".join(partitions.serialise(partitioned, "IQ-TREE", [])))
    log = run(tmp_path, f"iqtree2 {files} -mset JC -mrate E -n 0 -keep-ident").decode()
    assert [int(each) for each in re.findall(r"(?m)^\d\t\w*\t\d\t(\d+)\t", log)] == SIZES
    assert read_file(tmp_path / "in.nex").alignment.annotations.columns.sets[-1] == notes.sets[-1]


@needs_program("raxmlHPC")
def test_raxml_takes_our_partition(tmp_path, partitioned):
    write_file(partitioned, tmp_path / "in.phy")
    (tmp_path / "p").write_bytes(b"".join(partitions.serialise(partitioned, "RAxML", [])))
    run(tmp_path, "raxmlHPC -T 2 -s in.phy -m GTRCAT -q p -f s -n out")
    names = ("first", "odd_name_", "last", "unassigned")
    assert [read_file(tmp_path / f"in.phy.{name}.phy").alignment.width for name in names] == SIZES


@pytest.mark.parametrize("then", ["exclude last;", "include 2;"])
def test_what_mrbayes_excludes_is_read_as_an_exset(tmp_path, then):
    path = tmp_path / "in.nex"
    write_file(Alignment.from_records("ab", [b"ACGTACGTAC"] * 2), path)
    block = f"begin mrbayes; charset last = 9-10; exclude 1-3; {then} lset nst=6; end;"
    path.write_text(path.read_text() + block)
    loaded, is_plain = read_file(path), "exclude" in then
    excluded = loaded.alignment.annotations.columns.sets[1:]
    assert [each.columns.tolist() for each in excluded] == [[0, 1, 2, 8, 9]] * is_plain
    assert "LSET command" in loaded.unkept[0] and ("EXCLUDE" in loaded.unkept[0]) != is_plain
