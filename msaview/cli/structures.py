"""The flag --structures."""

from argparse import Namespace
from pathlib import Path

from msaview.cli import streams
from msaview.formats.structure_files import read_chains, structure_files
from msaview.model.alignment import Alignment
from msaview.model.errors import MsaviewError
from msaview.model.placed_structures import with_structures
from msaview.structures.chains import Chain
from msaview.structures.matching import match_chains


def files_of(options: Namespace) -> list[Path]:
    return structure_files(map(Path, options.structures or ()))


def chains_of(options: Namespace) -> list[Chain]:
    if not options.structures:
        return []
    with streams.progress_bar("structures") as progress:
        chains, skipped = read_chains(files_of(options), progress)
    streams.tell(*skipped)
    return chains


def attached(chains: list[Chain], file: str, alignment: Alignment) -> Alignment:
    if not chains:
        return alignment
    matched = match_chains(chains, alignment)
    if not matched.structures:
        raise MsaviewError(f"{streams.source_name(file)}: {' '.join(matched.notices).rstrip('.')}")
    streams.tell(*(f"{streams.source_name(file)}: {each}" for each in matched.notices))
    return with_structures(alignment, matched.structures)
