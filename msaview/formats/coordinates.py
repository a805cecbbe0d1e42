"""PDB and mmCIF files, read by gemmi. The first model and the first conformers count."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from msaview.formats.records import Records
from msaview.formats.text import extension_of
from msaview.model.alphabet import Alphabet
from msaview.model.annotations import Annotations
from msaview.model.errors import FormatError
from msaview.model.structure import PROTEIN_ATOMS, TRACE, Structure
from msaview.model.wording import counted, listed
from msaview.structures.chains import Chain, as_row
from msaview.structures.secondary import shapes_of

EXTENSIONS = (".pdb", ".ent", ".cif", ".mmcif")
_PDB_START = re.compile(
    rb"\s*(HEADER|TITLE |COMPND|REMARK|EXPDTA|SEQRES|CRYST1|MODEL |ATOM  |HETATM|PARENT|PFRMAT)"
)
_PDB_BODY = re.compile(rb"\n(ATOM  |HETATM|END\s*\Z)")
_CIF_START = re.compile(rb"(\s*#.*\n)*\s*data_\S*\s+[#_l]")
_PREDICTED = re.compile(rb"(?im)^(_ma_qa_metric|(TITLE|HEADER).*(ALPHAFOLD|ESMFOLD|PREDICTION))")
_LINE_END = 72  # old entries have their name and a line number after it
_FARTHEST = 1e5  # ångströms


def recognises(data: bytes) -> bool:
    """The first word is not enough for PDB: FASTA and MSF may begin with any text."""
    return bool(_CIF_START.match(data) or (_PDB_START.match(data) and _PDB_BODY.search(data)))


def is_named_so(path: Path) -> bool:
    return extension_of(path) in EXTENSIONS


def chains_in(data: bytes, source: str) -> list[Chain]:
    """From normalised text."""
    import gemmi

    if not recognises(data):
        raise FormatError("this is neither a PDB nor an mmCIF file", 1)
    try:
        if _CIF_START.match(data):
            block = gemmi.cif.read_string(data)[0]
            entry = gemmi.make_structure_from_block(block)
            rows = block.find("_entity.", ["id", "pdbx_description"])
            described = {row.str(0): row.str(1) for row in rows}
        else:
            entry, described = gemmi.read_pdb_string(data, max_line_length=_LINE_END), {}
        entry.merge_chain_parts()
        entry.setup_entities()
        is_predicted = bool(_PREDICTED.search(data)) and not entry.resolution
        found = [
            _chain(entry, each, Path(source), described, is_predicted)
            for each in (entry[0] if len(entry) else ())
        ]
    except (RuntimeError, ValueError, IndexError) as error:
        line = re.search(r"(?:line |^\w+:)(\d+)", str(error))
        cause = re.sub(r"^(Problem in line \d+|\w+:[\d:()]*):? *", "", str(error).splitlines()[0])
        raise FormatError(f"the structure is damaged: {cause}", line and int(line[1])) from None
    if not (chains := [each for each in found if each]):
        raise FormatError("it has the atoms of no protein or nucleic acid")
    if len(chains) == 1:
        return chains
    return [each._replace(structure=_with_chain_name(each)) for each in chains]


def _with_chain_name(chain: Chain) -> Structure:
    return replace(chain.structure, source=f"{chain.path.name} chain {chain.name}".strip())


def _chain(
    entry: Any, chain: Any, path: Path, described: dict[str, str], is_predicted: bool
) -> Chain | None:
    polymer = chain.get_polymer()
    kind = polymer.check_polymer_type().name
    if not kind.startswith(("Peptide", "Dna", "Rna")):
        return None
    is_protein = kind.startswith("Peptide")
    alphabet = Alphabet.PROTEIN if is_protein else Alphabet.DNA if kind == "Dna" else Alphabet.RNA
    parents = {each.res_id.name: each.parent_comp_id for each in entry.mod_residues}
    found = [(each, _backbone(each, is_protein)) for each in polymer.first_conformer()]
    if not (found := [each for each in found if each[1][TRACE]]):
        return None
    residues, backbones = zip(*found, strict=True)
    atoms = np.array(
        [[atom.pos.tolist() if atom else [np.nan] * 3 for atom in each] for each in backbones]
    )
    if not (abs(atoms[:, TRACE]) < _FARTHEST).all() or (abs(atoms) >= _FARTHEST).any():
        raise ValueError(f"an atom of chain {chain.name} has no coordinates, or impossible ones")
    atoms = atoms.astype(np.float32)
    letters = _letters((each.name for each in residues), parents, alphabet)
    steps = np.diff([each.seqid.num or 0 for each in residues], prepend=0).clip(1)
    structure = Structure(
        path.name,
        is_protein,
        np.cumsum(steps),
        atoms,
        np.array([str(each.seqid) for each in residues]),
        shapes_of(atoms, letters, is_protein),
        _plddt(entry, backbones, is_predicted),
    )
    entity = entry.get_entity_of(polymer)
    declared = [each.partition(",")[0] for each in entity.full_sequence] if entity else []
    description = described.get(entity.name, "") if entity else ""
    description = description or dict(entry.info).get("_struct.title", "")
    return Chain(
        path, chain.name, " ".join(description.split()), alphabet, letters,
        _letters(declared, parents, alphabet), structure,
    )  # fmt: skip


def _backbone(residue: Any, is_protein: bool) -> list[Any]:
    atoms = {atom.name.replace("*", "'"): atom for atom in list(residue)[::-1]}
    names = PROTEIN_ATOMS if is_protein else ("P", "C3'", "C1'", "N1" if "N9" in atoms else "N3")
    return list(map(atoms.get, names))


def _letters(names: Iterable[str], parents: dict[str, str], alphabet: Alphabet) -> bytes:
    """A modified residue has the letter of the one that it was made from."""
    import gemmi

    def letter(name: str) -> str:
        known = (gemmi.find_tabulated_residue(each) for each in (name, parents.get(name, "")))
        codes = (each.one_letter_code.upper() for each in known if each)
        unknown = "X" if alphabet.is_protein else "N"
        return next((each for each in codes if each.isalpha() and each != "X"), unknown)

    return "".join(map(letter, names)).encode()


def _plddt(entry: Any, backbones: Sequence[list[Any]], is_predicted: bool) -> np.ndarray | None:
    """A model keeps it among the B factors. One without a header is told by their being high, and
    the same within each residue.
    """
    values = np.array([[atom.b_iso if atom else np.nan for atom in each] for each in backbones])
    own = values[:, TRACE].astype(np.float32)
    if not (own.min() >= 0 and 0 < own.max() <= 100):
        return None
    if is_predicted:
        return own * np.float32(100 if own.max() <= 1 else 1)
    is_bare = not (entry.resolution or "_exptl.method" in entry.info)
    is_by_residue = (values == values[:, [TRACE]]).all(axis=1).mean() > 0.95
    return own if is_bare and is_by_residue and np.ptp(own) and np.median(own) > 50 else None


def as_records(chains: Sequence[Chain]) -> list[Records]:
    """Proteins and nucleic acids are an alignment each."""
    kinds = dict.fromkeys(each.alphabet.is_protein for each in chains)
    return [_records([c for c in chains if c.alphabet.is_protein == kind]) for kind in kinds]


def _records(chains: list[Chain]) -> Records:
    sequences, structures = zip(*map(as_row, chains), strict=True)
    records = Records(list(map(_title, chains)), list(sequences), alphabet=chains[0].alphabet)
    records.label = chains[0].alphabet.label
    records.annotations = Annotations(structures=dict(enumerate(structures)))
    missing = [
        f"{counted(len(sequence) - len(each.places), 'residue')} of {title.split()[0]}"
        for title, sequence, each in zip(records.titles, sequences, structures, strict=True)
        if len(sequence) > len(each.places)
    ]
    if missing:
        records.notices.append(f"No coordinates for {listed(missing)}.")
    return records


def _title(chain: Chain) -> str:
    stem = Path(chain.path.name.removesuffix(".gz"))
    name = stem.stem if is_named_so(stem) else stem.name
    is_one_of_several = chain.structure.source != chain.path.name
    name = "_".join([*name.split(), chain.name] if is_one_of_several else name.split())
    return f"{name or 'chain'} {chain.description}"
