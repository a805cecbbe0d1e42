import gzip

import gemmi
import numpy as np
import pytest

import msaview
from msaview.formats.reading import parse, read_file
from msaview.formats.structure_files import match_files, read_chains, read_with_structures
from msaview.model.alignment import Alignment
from msaview.model.errors import FormatError
from msaview.model.placed_structures import placed_structures, with_structures
from msaview.model.residue_edits import only_columns
from msaview.structures.secondary import shapes_of
from tests.paths import DATA
from tests.structures.molecules import (
    FAMILY,
    FILES,
    REAL,
    alpha_carbons,
    family,
    residues,
    rewritten,
    written,
)
from tests.support import needs_data

WHOLE = residues()
SEQUENCE = msaview.read(FAMILY).sequences[2].replace("-", "")


def rows(**sequences):
    return Alignment.from_records(sequences, [each.encode() for each in sequences.values()])


def test_pdb_and_mmcif_give_the_same_row_and_atoms(tmp_path):
    entry = gemmi.read_structure(str(FILES[2]))
    entry.setup_entities()
    (tmp_path / "x.cif").write_text(entry.make_mmcif_document().as_string())
    for path in (FILES[2], tmp_path / "x.cif"):
        alignment = read_file(path).alignment
        assert alignment.sequences == [SEQUENCE] and SEQUENCE.startswith("MKVAVLGAAGGIG")
        assert np.allclose(alignment.annotations.structures[0].trace, alpha_carbons(WHOLE))


def test_a_chain_finds_its_residues_through_gaps_codes_modifications_and_models(tmp_path):
    kept = [at for at in range(5, 300) if not 80 <= at < 92 and at != 150]
    some = [WHOLE[at] for at in kept]
    some[20:21] = rewritten(some[20:21], 22, f"{some[19][0][22:26]}A")
    methionine = kept.index(SEQUENCE.index("M", 10 + 90))
    some[methionine] = rewritten(rewritten([some[methionine]], 17, "MSE"), 0, "HETATM")[0]
    text = written(tmp_path / "x.pdb", some).read_text().removesuffix("END\n")
    second = written(tmp_path / "x.pdb", rewritten(some, 30, "   0.000")).read_text()[:-4]
    (tmp_path / "x.pdb").write_text(
        f"MODEL        1\n{text}ENDMDL\nMODEL        2\n{second}ENDMDL\n"
    )

    matched = match_files([tmp_path / "x.pdb"], msaview.read(FAMILY))
    [(row, structure)] = matched.structures.items()
    assert row == 2 and structure.places.tolist() == kept
    assert np.allclose(structure.trace, alpha_carbons(some))
    assert structure.numbers[19:21].tolist() == ["25", "25A"]
    assert matched.notices == ["1 of 4 rows got a structure: 1EMD."]


def test_the_numbering_settles_where_a_gap_lies_in_a_repeat(tmp_path):
    some = WHOLE[:40] + rewritten(WHOLE[40:52], 17, "ALA") + WHOLE[52:90]
    kept = [*range(42), 45, 46, *range(50, 90)]
    path = written(tmp_path / "x.pdb", [some[at] for at in kept])
    row = SEQUENCE[:40] + "A" * 12 + SEQUENCE[52:90]
    assert match_files([path], rows(a=row)).structures[0].places.tolist() == kept


def test_several_chains_fill_one_row_and_one_chain_several_rows(tmp_path):
    path = written(tmp_path / "x.pdb", WHOLE[:100], rewritten(WHOLE[104:], 21, "B"))
    [structure] = match_files([path], rows(a=SEQUENCE)).structures.values()
    assert structure.source == "x.pdb, chains A and B" and len(structure.places) == 308
    halves = match_files([FILES[2]], rows(a=SEQUENCE[150:], b=SEQUENCE[:140])).structures
    assert [halves[row].numbers[0] for row in (0, 1)] == ["151", "1"]


def test_files_of_one_name_do_not_share_a_row_since_they_share_no_frame(tmp_path):
    (tmp_path / "b").mkdir()
    files = [written(tmp_path / "x.pdb", WHOLE[:200]), written(tmp_path / "b/x.pdb", WHOLE[200:])]
    assert len(match_files(files, rows(a=SEQUENCE)).structures[0].places) == 200


def test_a_second_copy_does_not_go_to_a_relative_and_what_is_left_is_named(tmp_path):
    path = written(tmp_path / "x.pdb", WHOLE, rewritten(WHOLE, 21, "B"))
    alignment = rows(mutant=SEQUENCE[:50] + "WW" + SEQUENCE[52:], own=SEQUENCE, twin=SEQUENCE)
    (tmp_path / "bad.pdb").write_text("REMARK nothing\n")
    matched = match_files([path, FILES[0], tmp_path / "bad.pdb"], alignment)
    assert list(matched.structures) == [1]
    told = " ".join(matched.notices)
    assert (
        "x.pdb chain B (for the row own)" in told
        and "identical to 9LDB.pdb.gz" in told
        and "bad.pdb" in told
    )
    assert list(match_files([path], alignment, [2]).structures) == [2]
    assert "in mutant (2)" in " ".join(match_files([path], alignment, [0]).notices)
    assert list(match_files(FILES[2:3], rows(a=SEQUENCE, **{"1emd_A": SEQUENCE})).structures) == [1]
    assert not match_files(FILES[:1], rows(**{"9LDB": SEQUENCE})).structures


def test_atoms_stay_with_their_residues_in_a_cropped_row():
    whole = family()
    cropped = only_columns(whole, slice(100, 200))
    attached_later = match_files(FILES, only_columns(msaview.read(FAMILY), slice(100, 200)))
    before = np.count_nonzero(whole.cells[2, :100] != ord("-"))
    for alignment in (cropped, with_structures(cropped, attached_later.structures)):
        trace = placed_structures(alignment)[2].reliable_trace()
        assert np.allclose(trace, alpha_carbons(WHOLE)[before:][: len(trace)])


def test_b_factors_are_not_taken_for_plddt(tmp_path):
    graded = [rewritten([each], 60, f"{40 + at / 6:6.2f}")[0] for at, each in enumerate(WHOLE)]
    measured = "EXPDTA    X-RAY DIFFRACTION\n"
    files = [
        FILES[2],
        written(tmp_path / "a.pdb", graded, before=measured),
        written(tmp_path / "b.pdb", graded),
    ]
    found = [chain.structure.plddt for chain in read_chains(files)[0]]
    assert found[0] is None and found[1] is None and found[2][60] == 50
    [placed] = placed_structures(read_file(files[2]).alignment)
    assert np.isnan(placed.reliable_trace()[:, 0]).tolist() == [True] * 60 + [False] * 252


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"HEADER    NOTHING\nEND\n", "atoms of no protein"),
        (b"data_x\nloop_\n_atom_site.id\n_atom_site.Cartn_x\n1 2 3\n", "damaged"),
        (gzip.decompress(FILES[2].read_bytes())[:1500], "damaged"),
        (
            "\n".join(line for each in rewritten(WHOLE, 30, "     nan") for line in each).encode(),
            "no coordinates",
        ),
    ],
    ids=["empty", "cif", "cut", "nan"],
)
def test_bad_files_are_refused_with_their_cause(data, cause):
    with pytest.raises(FormatError, match=cause):
        parse(data, "x.pdb")


@needs_data
@pytest.mark.parametrize(
    "name", ["globins/1mbn", "lactamases/1SML", "crystallins/4GCR", "lactamases/3BC2"]
)
def test_secondary_structure_is_like_that_in_the_entrys_own_records(name):
    path = REAL / f"{name}.pdb.gz"
    [chain], entry = read_chains([path])[0], gemmi.read_structure(str(path))
    numbers, truth = chain.structure.numbers.tolist(), np.full(len(chain.letters), ord("C"))
    strands = [each for sheet in entry.sheets for each in sheet.strands]
    for shape, parts in (("H", entry.helices), ("E", strands)):
        for part in parts:
            first, last = (numbers.index(str(each.res_id.seqid)) for each in (part.start, part.end))
            truth[first : last + 1] = ord(shape)
    alone = np.where(np.arange(4)[:, None] == 1, chain.structure.atoms, np.nan)
    assert np.mean(chain.structure.shapes == truth) > 0.8
    assert np.mean(shapes_of(alone, chain.letters, True) == truth) > 0.65


@needs_data
def test_the_paired_bases_of_a_riboswitch_are_those_of_its_seed():
    seed = read_with_structures(
        DATA / "annotations/stockholm/RF00162_SAM.sto", [REAL / "rna/2GIS.pdb.gz"]
    ).alignment
    [placed] = placed_structures(seed)
    line = np.frombuffer(seed.annotations.columns.structure.text, np.uint8)[placed.columns]
    assert (
        np.mean(np.isin(line, list(b"()<>[]{}Aa")) == (placed.structure.shapes == ord("P"))) > 0.85
    )


@needs_data
@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("trypsins/trypsins.afa", 9),
        ("c1_domains/C1.ali", 3),
        ("crystallins/cryst.ali", 3),
        ("lactamases/blmb.ali", 6),
    ],
)
def test_real_entries_go_to_the_rows_that_are_named_after_them(name, count):
    path = REAL / name
    alignment = read_with_structures(path, sorted(path.parent.glob("*.gz"))).alignment
    placed = placed_structures(alignment)
    assert len(placed) == count
    for each in placed:
        assert each.structure.source[:4].lower() == alignment.names[each.row][:4].lower()
        assert each.indices.min() >= 0


@pytest.mark.parametrize("word", ["TITLE", "HEADER", "REMARK", "MODEL", "PARENTS"])
@pytest.mark.parametrize(
    "body",
    [
        ">a\nACGT\n>b\nACGA\n",
        " MSF: 4  Type: N  Check: 0 ..\n\n Name: a Len: 4\n Name: b Len: 4\n\n//\n\n"
        "a ACGT\nb ACGA\n",
    ],
)
def test_a_title_that_begins_like_a_pdb_record_leaves_an_alignment_one(tmp_path, word, body):
    path = tmp_path / "titled"
    path.write_text(f"{word} of my genes\n{body}")
    alignment = read_file(path).alignment
    assert list(alignment.labels) == ["a", "b"]
    assert alignment.cells.tobytes() == b"ACGTACGA"
