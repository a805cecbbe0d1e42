"""Ordinary files that lie just off the usual path."""

import random
from pathlib import Path

import pytest
from Bio.Seq import reverse_complement

import msaview
from msaview.formats import attachments
from msaview.formats.structure_files import read_with_structures
from tests.support import alignment_of, random_rows

[GENE] = random_rows(random.Random(1), 1, 200, gaps=0)


def write(name, *records):
    Path(name).write_text("".join(f">{title}\n{row}\n" for title, row in records))


def attached(text, *names):
    alignment = msaview.Alignment.from_records(names, [b"ACGTAC"] * len(names))
    found = attachments.attach(text.encode(), "given", alignment)
    return found.applied_to(alignment.annotations)


def test_a_piece_of_a_circular_genome_does_not_wrap_its_genes(run):
    piece = "ATGGCT" * 5
    write(
        "a.fa", ("mt/101-130", piece), ("other", piece[:3] + "C" + piece[4:24] + "C" + piece[25:])
    )
    Path("a.gff").write_text(
        "##gff-version 3\nmt\t.\tregion\t1\t16000\t.\t+\t.\tIs_circular=true\n"
        "mt\t.\tCDS\t119\t139\t.\t+\t0\tgene=nd1\n"
    )
    table = run("variants", "a.fa", "--reference", "mt/101-130", "--annotations", "a.gff")[1]
    genes = [line.split("\t")[1::3] for line in table.splitlines()[1:]]
    assert genes == [["104", ""], ["125", "nd1"]]


def test_a_gene_across_the_origin_of_a_circle_comes_in_two_parts():
    text = "##gff-version 3\nc\t.\tregion\t1\t6\t.\t+\t.\tIs_circular=true\n"
    text += "c\t.\tCDS\t5\t7\t.\t+\t0\t.\n"
    assert list(attached(text, "c").features[0])[1].parts == ((4, 6), (0, 1))


def test_an_ambiguous_insertion_is_not_called_as_the_reference(run):
    write("a.fa", ("ref", "AC-GT"), ("sure", "ACTGT"), ("unsure", "ACYGT"), ("none", "AC-GT"))
    last = run("variants", "a.fa", "--reference", "ref", "--format", "vcf")[1].splitlines()[-1]
    assert last.split("\t")[-3:] == ["1", ".", "0"]


def test_a_wrapped_line_may_start_with_a_frameshift_in_any_case(tmp_path):
    rows = ["acgt" * 15 + "!cgt" + "acgr" * 14] * 2
    msaview.write(alignment_of(*rows), tmp_path / "a.fa")
    assert msaview.read(tmp_path / "a.fa").sequences == rows


def test_small_letters_with_a_final_stop_are_not_taken_for_a3m(run):
    write("a.fa", ("a", "mkvlaagie*"), ("b", "kvlaagie*"), ("c", "mmmkvlaagie*"))
    assert msaview.read("a.fa").ragged


def test_ranges_follow_rows_that_are_turned_or_cut(run):
    write("old.fa", ("a", GENE), ("b", GENE))
    write("all.fa", ("a", GENE), ("b", GENE), ("c/1-200", reverse_complement(GENE)))
    write("new.fa", ("n/1-210", "T" * 10 + GENE))
    assert ">c/200-1\n" in run("align", "all.fa", "--orient")[1]
    assert ">n/11-210\n" in run("add", "old.fa", "new.fa", "--keep-length")[1]


def test_added_rows_that_spell_u_as_t_are_mentioned(run):
    write("old.fa", ("a", GENE.replace("T", "U")), ("b", GENE.replace("T", "U")))
    write("new.fa", ("n", GENE))
    assert "keep their T, which counts as U" in run("add", "old.fa", "new.fa")[2]


def test_a_tree_goes_beside_the_result_in_a_new_folder_but_never_over_it(run):
    write("m.fa", ("a", GENE), ("b", GENE[5:]))
    assert run("align", "m.fa", "--out-dir", "out", "--tree-out", "out/m.nwk")[0] == 0
    status, _, said = run("align", "m.fa", "--out-dir", "out", "--tree-out", "out/m.fa")
    assert status == 1 and "a file of its own" in said and len(msaview.read("out/m.fa")) == 2


def test_a_file_that_reading_altered_is_kept_when_it_is_replaced(run):
    text = "#NEXUS\nbegin data; dimensions ntax=2 nchar=3; format datatype=dna;\n"
    Path("n.nex").write_text(text := text + "matrix\na A(AG)T\nb AAT\n;\nend;\n")
    run("convert", "n.nex", "-o", "n.nex")
    assert Path("n.nex.orig").read_text() == text


@pytest.mark.parametrize("name", ["x.gb.gz", "x.pdb", "x.nwk"])
def test_a_name_that_belies_the_format_is_pointed_out(run, name):
    assert "is written as FASTA" in run("simulate", "--rows", 3, "--length", 9, "-o", name)[2]


def test_attaching_takes_the_partition_that_mrbayes_is_told_to_use():
    text = (
        "#NEXUS\nbegin mrbayes; charset a=1-3; charset b=4-6; charset c=1-2; charset d=3-6;\n"
        "partition p=2:a,b; partition q=2:c,d; set partition=q; end;\n"
    )
    assert [each.name for each in attached(text, "s").columns.sets if each.is_part] == ["c", "d"]


def test_metadata_reaches_every_row_by_the_column_of_names():
    hosts = attached("name,host\nFER/1-6,cat\nFER,dog\n", "FER/1-6", "FER/11-16").metadata
    assert [hosts[row]["host"] for row in range(2)] == ["cat", "dog"]
    hosts = attached(",name,host\n1,3,cat\n2,1,dog\n3,2,cow\n", "1", "2", "3").metadata
    assert [hosts[row]["host"] for row in range(3)] == ["dog", "cow", "cat"]


def test_quoted_gtf_values_stay_whole():
    [feature] = attached('s\t.\texon\t1\t3\t.\t+\t.\tproduct "x; y"; note "p=1";\n', "s").features[
        0
    ]
    assert feature.details == (("product", "x; y"), ("note", "p=1"))


def test_a_missing_structure_does_not_keep_the_alignment_from_opening(run):
    write("a.fa", ("a", "MKV"), ("b", "MRV"))
    loaded = read_with_structures(Path("a.fa"), [Path("gone.pdb")])
    assert len(loaded.alignment) == 2 and "gone.pdb" in " ".join(loaded.notices)


def test_gfa_and_clustal_get_only_what_their_readers_take(run):
    write("a.fa", ("!SS_x", "MK!V"), ("b", "MKAV"))
    assert "\t!\t" not in run("graph", "a.fa")[1]
    run("convert", "a.fa", "-o", "a.aln")
    assert msaview.read("a.aln").sequences == ["MK!V", "MKAV"]


def test_trimming_keeps_a_gene_that_most_taxa_lack(run):
    Path("m.nex").write_text(
        "#NEXUS\nbegin data; dimensions ntax=5 nchar=6; format datatype=dna gap=- missing=?;\n"
        "matrix\na ACGTCA\nb A-GT-A\nc A-G---\nd A-G---\ne A-G???\n;\nend;\n"
        "begin sets; charset one=1-3; charset two=4-6; end;\n"
    )
    assert run("trim", "m.nex", "--gaps", 0.3)[1].split()[1] == "AGTA"


def test_trimming_ignores_strays_at_a_genes_edge_and_keeps_codon_positions_whole(run):
    rows = ["ATGAAACCC" + GENE[:30]] * 2 + ["ATGA-A---" + "A" + "-" * 29] * 3
    matrix = "".join(f"s{at} {row}\n" for at, row in enumerate(rows))
    Path("m.nex").write_text(
        f"#NEXUS\nbegin data; dimensions ntax=5 nchar=39; format datatype=dna;\nmatrix\n{matrix};\n"
        "end;\nbegin sets; charset a=1-9\\3; charset b=2-9\\3; "
        "charset c=3-9\\3; charset d=10-39; end;\n"
    )
    assert run("trim", "m.nex")[1].split()[1] == "ATGAAA" + GENE[:30]
