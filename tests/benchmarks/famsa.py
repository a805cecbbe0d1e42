"""famsa.py FOLDER FILE...: align each file with FAMSA on one thread, into the folder."""

import sys
from pathlib import Path

import pyfamsa

RARE = bytes.maketrans(b"JOU", b"XXX")  # which it refuses

for source in map(Path, sys.argv[2:]):
    records = [each.partition(b"\n") for each in source.read_bytes().split(b">")[1:]]
    sequences = [
        pyfamsa.Sequence(name.strip(), b"".join(text.split()).translate(RARE))
        for name, _, text in records
    ]
    with Path(sys.argv[1], source.name).open("wb") as output:
        for each in pyfamsa.Aligner(threads=1).align(sequences):
            output.write(b">" + each.id + b"\n" + each.sequence + b"\n")
