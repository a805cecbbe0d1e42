"""Other people's aligners, if they are on the PATH. They never stand behind a built-in method.

A program is run without a shell, on placeholder names and plain letters. Only the positions of its
gaps are taken, and only after its output has been checked against its input.
"""

import re
import shutil
import subprocess
from dataclasses import dataclass

import numpy as np

from msaview.methods.parts.forecast import Cost
from msaview.methods.parts.method import Method, NoOptions, Result, Task
from msaview.model.alignment import Mask
from msaview.model.alphabet import Alphabet
from msaview.model.errors import MsaviewError
from msaview.model.processes import NO_CONSOLE
from msaview.model.progress import Progress
from msaview.model.scratch import ScratchFolder

_INPUT, _OUTPUT = "in.fasta", "out.fasta"
# The programs are told the alphabet, since their own guess fails on proteins such as silk.
_AS_PROTEIN = {"kind": "protein", "amino_or_nuc": "amino", "amino_or_nt": "amino"}
_AS_BASES = {"kind": "dna", "amino_or_nuc": "nuc", "amino_or_nt": "nt"}


@dataclass(frozen=True)
class _Program:
    """An aligner on the PATH.

    The first of `arguments` that works is used: MUSCLE 3 and 5 have one name and other flags.
    """

    command: str
    title: str
    arguments: tuple[str, ...]

    def align(self, task: Task, options: NoOptions, progress: Progress) -> Result:
        executable = shutil.which(self.command)
        if executable is None:
            raise MsaviewError(f"{self.command} is not on the PATH")
        progress.stage(f"Running {self.command}", 0.0, 1.0)
        rows = _plain_rows(task)
        with ScratchFolder() as folder:
            (folder / _INPUT).write_text(
                "".join(f">s{index}\n{row}\n" for index, row in enumerate(rows))
            )
            kind, complaints = _AS_PROTEIN if task.sequences.alphabet.is_protein else _AS_BASES, []
            for arguments in self.arguments:
                command = [executable, *arguments.format(threads=task.threads, **kind).split()]
                finished = subprocess.run(
                    command,
                    cwd=folder,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    check=False,
                    creationflags=NO_CONSOLE,
                )
                if finished.returncode == 0:
                    output = folder / _OUTPUT
                    text = output.read_bytes() if output.exists() else finished.stdout
                    return Result(self._checked(text.decode(errors="replace"), rows))
                last_words = finished.stderr.decode(errors="replace").strip().splitlines()[-1:]
                complaints.append(
                    ": ".join([f"ended with code {finished.returncode}", *last_words])
                )
        raise MsaviewError(f"{self.command} {complaints[0][:300]}")

    def _checked(self, text: str, rows: list[str]) -> Mask:
        records = re.findall(r"^>(\S*).*\n([^>]*)", text, re.MULTILINE)
        found = {name: "".join(lines.split()).upper().replace(".", "-") for name, lines in records}
        aligned = [found.get(f"s{index}", "") for index in range(len(rows))]
        for index, (row, result) in enumerate(zip(rows, aligned, strict=True)):
            if result.replace("-", "") != row:
                raise MsaviewError(f"{self.command} lost or changed sequence {index + 1}")
        if len(records) != len(rows) or len(set(map(len, aligned))) != 1:
            raise MsaviewError(f"what {self.command} returned is not an alignment of its input")
        return np.array([np.frombuffer(row.encode(), np.uint8) != ord("-") for row in aligned])


def _plain_rows(task: Task) -> list[str]:
    protein = task.sequences.alphabet.is_protein
    core = (Alphabet.PROTEIN if protein else Alphabet.DNA).letters[
        : task.sequences.alphabet.core_size
    ]
    letters = np.frombuffer(core.ljust(32, "X" if protein else "N").encode(), np.uint8)
    return [letters[task.sequences[row]].tobytes().decode() for row in range(len(task.sequences))]


_PROGRAMS = [
    _Program(
        "mafft", "MAFFT", (f"--auto --quiet --thread {{threads}} --{{amino_or_nuc}} {_INPUT}",)
    ),
    _Program(
        "muscle",
        "MUSCLE",
        (
            f"-align {_INPUT} -output {_OUTPUT} -threads {{threads}} -{{amino_or_nt}}",
            f"-in {_INPUT} -out {_OUTPUT} -seqtype {{kind}}",
        ),
    ),
    _Program(
        "clustalo",
        "Clustal Omega",
        (f"-i {_INPUT} -o {_OUTPUT} --threads {{threads}} -t {{kind}}",),
    ),
    _Program(
        "kalign",
        "Kalign",
        (f"-i {_INPUT} -o {_OUTPUT} --type {{kind}}", f"-i {_INPUT} -o {_OUTPUT}"),
    ),
]


def installed_methods() -> dict[str, Method]:
    return {
        f"external-{program.command}": Method(
            f"external-{program.command}",
            f"{program.title} (external program)",
            f"the {program.command} program that is installed on this computer",
            NoOptions,
            program.align,
            lambda size, options: Cost(0, 0),
        )
        for program in _PROGRAMS
        if shutil.which(program.command)
    }
