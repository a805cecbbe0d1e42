"""What the commands do that convert, judge and derive."""

import json
import math
from argparse import Namespace
from pathlib import Path

from msaview import api
from msaview.cli import streams, structures
from msaview.cli.aligning import load_aligned, scoring_flags
from msaview.cli.curating import expectation
from msaview.formats import graphs
from msaview.formats.registry import FASTA
from msaview.graph.consensus import as_sequences, consensus_lines
from msaview.methods.parts.checking import find_problems
from msaview.methods.reads import align_reads
from msaview.methods.registry import METHODS
from msaview.model.alignment import Alignment
from msaview.model.errors import MsaviewError
from msaview.model.genetic_codes import STANDARD
from msaview.model.problem import row_names, sentences
from msaview.scoring.agreement import accuracy
from msaview.structures.lddt import lddt_of


def methods(options: Namespace) -> None:
    margin = max(map(len, METHODS)) + 2
    streams.emit_lines(*(method.name.ljust(margin) + method.summary for method in METHODS.values()))


def check(options: Namespace) -> None:
    alignment = streams.load(options.file, options).alignment
    with streams.about(options.file), streams.progress_bar("check") as progress:
        if options.codons and alignment.alphabet.is_protein:
            raise MsaviewError("--codons needs DNA or RNA, and this is protein")
        found, _ = find_problems(
            alignment, options.codons or STANDARD, bool(options.codons), progress
        )
    entries = [
        {"row": name, "kind": each.kind.value, "message": text}
        for each, name, text in zip(
            found, row_names(found, alignment), sentences(found, alignment), strict=True
        )
    ]
    if options.json:
        streams.emit_lines(json.dumps(entries))
    elif entries:
        streams.emit_lines(*(f"{each['kind']}\t{each['message']}" for each in entries))
    else:
        streams.tell(f"{streams.source_name(options.file)}: found no problems")


def convert(options: Namespace) -> None:
    loaded = streams.load(options.file, options)
    streams.emit_alignment(
        loaded.alignment, options.file, loaded, streams.output_path(options), options
    )


def score(options: Namespace) -> None:
    alignment = streams.load(options.file, options).alignment
    alignment = structures.attached(structures.chains_of(options), options.file, alignment)
    with streams.about(options.file):
        scores = api.score(alignment, **scoring_flags(options))
        if lddt := lddt_of(alignment):
            by_column = [
                None if math.isnan(each) else round(each, 4) for each in lddt.columns.tolist()
            ]
            scores |= {"lddt": round(lddt.total, 6), "lddt_columns": by_column}
        elif options.structures:
            raise MsaviewError("lDDT needs two rows or more with a structure")
        if options.expected:
            found = expectation(alignment, options)
            columns = found.confidence(alignment.width).columns.astype(float).round(4).tolist()
            scores |= {"expected": round(found.accuracy, 6), "confidence_columns": columns}
    if options.json:
        streams.emit_lines(json.dumps(scores))
    else:
        streams.emit_lines(f"sp\t{scores['sp']}", f"entropy\t{sum(scores['entropy_columns']):.4f}")
        if options.expected:
            streams.emit_lines(f"expected\t{scores['expected']:.4f}")
        if lddt:
            streams.emit_lines(f"lddt\t{lddt.total:.4f}")


def compare(options: Namespace) -> None:
    test, reference = (
        streams.load(file, options).alignment for file in (options.test, options.reference)
    )
    for file, alignment in ((options.test, test), (options.reference, reference)):
        with streams.about(file):
            alignment.require_aligned()
    with streams.about(options.test):
        scores = accuracy(test, reference, options.core)
    streams.emit_lines(
        json.dumps(scores._asdict()) if options.json else f"q\t{scores.q:.4f}\ntc\t{scores.tc:.4f}"
    )


def graph(options: Namespace) -> None:
    path = streams.output_path(options, options.file)
    notices: list[str] = []
    streams.emit(graphs.serialise(load_aligned(options), path, notices), path)
    streams.tell(*notices)


def consensus(options: Namespace) -> None:
    if options.reference and options.all:
        raise MsaviewError("--all does not go with --reference")
    path = streams.output_path(options, options.file, options.reference)
    if options.reference:
        reference, reads = (
            streams.load(file, options, quiet=True).alignment
            for file in (options.reference, options.file)
        )
        with streams.about(options.file), streams.progress_bar("reads") as progress:
            pileup = align_reads(reference, reads, progress)
        streams.tell(pileup.note)
        top = pileup.with_consensus()
        found = Alignment.from_records([top.rows[0].title], [top.row_bytes(0).replace(b"-", b"")])
    else:
        alignment = load_aligned(options)
        with streams.about(options.file):
            found = as_sequences(
                consensus_lines(alignment, options.support, None if options.all else 1),
                alignment,
            )
    streams.emit(FASTA.serialise(found, []), path)


def render(options: Namespace) -> None:
    streams.output_path(options, options.file)
    options.draw(
        streams.load(options.file, options),
        Path(options.output),
        options.colours,
        options.wrap,
        options.columns,
    )
