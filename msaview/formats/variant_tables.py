"""Variants as a table with tabs, and as VCF."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from urllib.parse import quote

import numpy as np

from msaview.formats.names import unique_tokens
from msaview.formats.tables import spreadsheet_text
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.numbering import without_range
from msaview.model.wording import counted
from msaview.scoring.variants import NOTHING, Reference, Variant

FORMATS = ("tsv", "vcf")
COLUMNS = ("row", "position", "ref", "alt", "gene", "protein_change")
_VCF_BASES = bytes(
    ord("T") if each == ord("U") else each if each in b"ACGT-" else ord("N") for each in range(256)
)


def tsv(reference: Reference, variants: Iterable[Variant], with_genes: bool) -> Iterator[bytes]:
    count, labels = 6 if with_genes else 4, list(map(_cell, reference.alignment.labels))
    yield "\t".join(COLUMNS[:count]).encode() + b"\n"
    for each in variants:
        cells = [labels[each.row], str(each.position), each.ref, each.alt]
        cells += [_cell(each.gene), each.protein_change] if with_genes else []
        yield "\t".join(cells).encode() + b"\n"


def _cell(text: str) -> str:
    text = spreadsheet_text(re.sub(r"[\t\r\n]", " ", text))
    return '"' + text.replace('"', '""') + '"' if '"' in text else text


def vcf(
    reference: Reference, rows: list[int], variants: Iterable[Variant], notices: list[str]
) -> Iterator[bytes]:
    """A haploid sample for each row. One that has other or unknown bases at a site is `.`."""
    alignment, rows = reference.alignment, [each for each in rows if each != reference.row]
    if alignment.alphabet.is_protein:
        raise MsaviewError("VCF holds only nucleotides, and this is protein")
    bases, numbers = reference.letters.tobytes().translate(_VCF_BASES), reference.numbers
    records: dict[tuple[int, int, bool], dict[str, list[Variant]]] = defaultdict(
        lambda: defaultdict(list)
    )
    unanchored = 0
    for variant in _without_overlaps(variants):
        if found := _anchored(variant, bases, numbers):
            records[found[0], found[1], variant.ref == NOTHING][found[2]].append(variant)
        else:
            unanchored += 1
    if unanchored:
        notices.append(f"Left out {counted(unanchored, 'deletion')} with no base on either side.")
    label = without_range(alignment.labels[reference.row])
    contig = re.sub(r"[^0-9A-Za-z!#$%&+./;?@^_|~-]|^#", "_", label) or "reference"
    samples = unique_tokens([alignment.rows[each] for each in rows], "VCF", notices)
    numbering = alignment.rows[reference.row].numbering
    is_whole = not numbering.runs and numbers.min() == 1
    yield _header(
        contig + f",length={numbers.max()}" * bool(is_whole), samples, bool(reference.genes)
    )
    indices, chosen = {row: index for index, row in enumerate(rows)}, np.array(rows, np.intp)
    for (first, stop, is_insertion), alleles in sorted(
        records.items(), key=lambda each: (numbers[each[0][0]], each[0][1:])
    ):
        ref = bases[first:stop]
        own = reference.letters_at(chosen, slice(first, stop))
        own = np.frombuffer(_VCF_BASES, np.uint8)[own]
        is_alike = (own == np.frombuffer(ref, np.uint8)).all(axis=1)
        if (
            is_insertion
        ):  # one of only ambiguous letters is no variant, but not the reference either
            left, right = sorted(reference.columns[first : first + 2].tolist())
            is_alike &= (alignment.cells[chosen, left + 1 : right] == GAP).all(axis=1)
        calls = np.where(is_alike, "0", ".").tolist()
        for number, carriers in enumerate(alleles.values(), 1):
            for each in carriers:
                calls[indices[each.row]] = str(number)
        info = _info(list(alleles.values()))
        cells = [contig, str(numbers[first]), ".", ref.decode(), ",".join(alleles), ".", ".", info]
        yield "\t".join([*cells, "GT", *calls]).encode() + b"\n"


def _without_overlaps(variants: Iterable[Variant]) -> Iterator[Variant]:
    """A row's insertions in and beside one of its deletions take the deleted bases' place."""
    for _, group in groupby(variants, lambda each: each.row):
        own = list(group)
        insertions = {each.site: each for each in own if each.ref == NOTHING}
        for each in own:
            if each.alt == NOTHING:
                sites = range(each.site - 1, each.site + len(each.ref))
                inside = [insertions.pop(site) for site in sites if site in insertions]
                effects = (effect for part in (each, *inside) for effect in part.effects)
                alt = "".join(part.alt for part in inside) or NOTHING
                if alt != each.ref:
                    yield each._replace(alt=alt, effects=tuple(dict.fromkeys(effects)))
            elif each.ref != NOTHING:
                yield each
        yield from insertions.values()


def _anchored(variant: Variant, bases: bytes, numbers: np.ndarray) -> tuple[int, int, str] | None:
    """The sites that REF covers, and ALT. An indel takes a neighbouring base along."""
    site, alt = variant.site, variant.alt.encode().translate(_VCF_BASES)
    stop = site + len(variant.ref)
    if variant.alt != NOTHING:
        return site, stop, (bases[site:stop] * (variant.ref == NOTHING) + alt).decode()
    if site and numbers[site - 1] == numbers[site] - 1:
        return site - 1, stop, chr(bases[site - 1])
    if stop < len(numbers) and numbers[stop] == numbers[stop - 1] + 1:
        return site, stop + 1, chr(bases[stop])
    return None


def _header(contig: str, samples: list[str], with_genes: bool) -> bytes:
    described = {"GENE": "Gene", "PROTEIN_CHANGE": "Change of its protein"} if with_genes else {}
    titles = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO"]
    lines = [
        "##fileformat=VCFv4.2",
        "##source=msaview",
        f"##contig=<ID={contig}>",
        *(
            f'##INFO=<ID={key},Number=A,Type=String,Description="{text}">'
            for key, text in described.items()
        ),
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
        "\t".join(titles + ["FORMAT", *samples] * bool(samples)),
    ]
    return "\n".join(lines).encode() + b"\n"


def _info(alleles: list[list[Variant]]) -> str:
    """Rows with one allele may differ in the rest of its codon; `|` parts their effects."""
    effects = [
        list(dict.fromkeys(effect for each in carriers for effect in each.effects))
        for carriers in alleles
    ]
    if not any(effects):
        return "."
    genes, changes = (
        ",".join("|".join(quote(each[field], "*") or "." for each in own) or "." for own in effects)
        for field in (0, 1)
    )
    return f"GENE={genes};PROTEIN_CHANGE={changes}"
