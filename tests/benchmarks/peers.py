"""How to run each peer on one thread. Each reads `in.fa` and leaves its alignment in `out`."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple


class Peer(NamedTuple):
    """A `batch` peer takes the output folder and all inputs, so its start-up counts once."""

    title: str
    command: list[str]
    prints: bool = False
    batch: bool = False

    @property
    def installed(self):
        return bool(find_spec("pyfamsa") if self.batch else shutil.which(self.command[0]))


def _peer(title, command, prints=False):
    return Peer(title, command.split(), prints)


PEERS = {
    "muscle3": _peer("MUSCLE 3.8", "muscle3 -quiet -in in.fa -out out"),
    "muscle5": _peer("MUSCLE 5.1", "muscle -align in.fa -output out -threads 1"),
    "clustalw2": _peer(
        "ClustalW 2.1", "clustalw -quiet -align -infile=in.fa -outfile=out -output=fasta"
    ),
    "clustalo": _peer("Clustal Omega 1.2", "clustalo --threads=1 --force -i in.fa -o out"),
    "mafft7": _peer("MAFFT 7.505, default", "mafft --quiet in.fa", prints=True),
    "mafft-auto": _peer("MAFFT 7.505, --auto", "mafft --quiet --auto in.fa", prints=True),
    "linsi": _peer(
        "MAFFT 7.505, L-INS-i", "mafft --quiet --localpair --maxiterate 1000 in.fa", prints=True
    ),
    "probcons1": _peer("ProbCons 1.12", "probcons in.fa", prints=True),
    "t_coffee": _peer(
        "T-Coffee 13, global and local library",
        "t_coffee in.fa -method slow_pair,lalign_id_pair -thread 1 "
        "-quiet -output fasta_aln -outfile out",
    ),
    "kalign": _peer("Kalign 3.3", "kalign --nthreads 1 -i in.fa -o out"),
    "poa2": _peer(
        "POA 2, progressive",
        "poa -read_fasta in.fa -do_global -do_progressive -pir out /usr/share/poa/blosum80.mat",
    ),
    "famsa": Peer(
        "FAMSA (pyfamsa)", [sys.executable, str(Path(__file__).with_name("famsa.py"))], batch=True
    ),
}
