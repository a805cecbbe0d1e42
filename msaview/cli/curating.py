"""The commands that improve or trim an alignment."""

from argparse import Namespace

from msaview.cli import streams
from msaview.cli.aligning import scoring_flags, threads
from msaview.formats.reading import Loaded
from msaview.methods.parts.codon_layout import codons_of
from msaview.methods.parts.method import Result
from msaview.methods.revising import advising
from msaview.methods.revising.by_codons import by_codons
from msaview.methods.revising.evidence import gather_evidence
from msaview.methods.revising.judges import SP, ByEvidence, BySumOfPairs
from msaview.methods.revising.settled import as_mask, with_part_edges
from msaview.model.alignment import Alignment
from msaview.model.alphabet import GAP
from msaview.model.errors import MsaviewError
from msaview.model.residue_edits import numbered, only_columns
from msaview.model.wording import counted
from msaview.scoring.choices import chosen_scheme
from msaview.scoring.expected import Evidence, Expectation
from msaview.scoring.gappiness import coding_stretches, gap_shares, with_whole_codons


def refine(options: Namespace) -> None:
    path, loaded = streams.output_path(options, options.matrix), _load(options)
    alignment, columns = loaded.alignment, options.columns
    with streams.about(options.file):
        if columns and columns.start >= alignment.width:
            raise MsaviewError(f"the alignment has only {counted(alignment.width, 'column')}")
        fixed, codons = as_mask(None, alignment.width, columns), codons_of(alignment)
        fixed = with_part_edges(fixed, alignment.annotations.columns)
        codons = None if scoring_flags(options) else codons  # those score bases
        judged = codons.protein(alignment) if codons else alignment
        judge: advising.Judge
        if options.objective == SP:
            judge = BySumOfPairs(chosen_scheme(judged.alphabet, **scoring_flags(options)))
        elif scoring_flags(options):
            raise MsaviewError("the scoring flags go with --objective sp")
        else:
            judge = ByEvidence(_evidence(judged, options))
        with streams.progress_bar("refine") as progress:
            result = (
                by_codons(alignment, fixed, codons, advising.refine, judge, progress=progress)
                if codons
                else advising.refine(alignment, fixed, judge, progress=progress)
            )
        assert isinstance(result, Result)
    streams.tell(f"{streams.source_name(options.file)}: {result.note}")
    streams.emit_alignment(result.applied_to(alignment), options.file, loaded, path, options)


def trim(options: Namespace) -> None:
    """With no threshold, the columns go in which more than half of the rows have a gap."""
    path, loaded = streams.output_path(options), _load(options)
    alignment, held = loaded.alignment, loaded.alignment.cells != GAP
    usual_share = 0.5 if options.confidence is None else 1.0
    most_gaps = usual_share if options.gaps is None else options.gaps
    notes = alignment.annotations.columns
    kept = gap_shares(alignment, notes) <= most_gaps + 1e-9
    with streams.about(options.file):
        if options.confidence is not None:
            kept &= (
                expectation(alignment, options)
                .confidence(alignment.width)
                .trusted_columns(held, options.confidence)
            )
        codons, stretches = codons_of(alignment), coding_stretches(alignment, notes)
        kept = with_whole_codons(kept, codons, stretches)
        if not kept.any():
            raise MsaviewError("no column would be left")
    streams.tell(
        f"{streams.source_name(options.file)}: kept {kept.sum():,} of {len(kept):,} columns"
        + ", as whole codons" * bool(codons or stretches)
    )
    streams.emit_alignment(
        only_columns(numbered(alignment), kept),
        options.file,
        loaded,
        path,
        options,
        is_less=not kept.all(),
    )


def expectation(alignment: Alignment, options: Namespace) -> Expectation:
    evidence = _evidence(alignment, options)
    return Expectation.of(evidence, evidence.columns_in(alignment))


def _load(options: Namespace) -> Loaded:
    loaded = streams.load(options.file, options)
    with streams.about(options.file):
        loaded.alignment.require_aligned()
    return loaded


def _evidence(alignment: Alignment, options: Namespace) -> Evidence:
    with streams.progress_bar("posteriors") as progress:
        evidence = gather_evidence(alignment, threads(options), progress)
    if evidence.is_sample:
        sample = f"{len(evidence.source):,} of the {len(alignment):,} rows"
        streams.tell(f"{streams.source_name(options.file)}: expected accuracy goes by {sample}")
    return evidence
