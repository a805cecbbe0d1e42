"""Commands leave alone what they were not asked to replace."""

import gzip
import os
import shutil
import subprocess
import sys
import xml.etree.ElementTree as ET

import pytest

import msaview
from tests.paths import ROOT

FASTA = ">a\nAC-GT\n>b\nACCGT\n>c\nAC-GA\n"
PROJECT = ROOT / "tests/editing/storage/samples/version-1.msaview"
IN_VIEW = ["-CGTTGACA--", "AC----GGAGA", "AC-T-GA-A--"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full and /proc")


@pytest.fixture
def shell(tmp_path):
    (tmp_path / "x.fa").write_text(FASTA)

    def shell(line, **environment):
        return subprocess.run(
            ["bash", "-c", f'msaview() {{ "{sys.executable}" -m msaview "$@"; }}; {line}'],
            cwd=tmp_path,
            env=os.environ | environment,
            capture_output=True,
            text=True,
            timeout=200,
        )

    return shell


@on_linux
@pytest.mark.parametrize(
    "redirect", ["/dev/stdout >>", "/dev/stderr 2>>", "/dev/fd/5 5>>", "/proc/self/fd/1 >>"]
)
def test_writing_to_an_open_stream_appends(shell, tmp_path, redirect):
    assert shell(f"echo before > log; msaview convert x.fa -o {redirect} log").returncode == 0
    assert (tmp_path / "log").read_text() == "before\n" + FASTA


@on_linux
@pytest.mark.parametrize(
    "line",
    [
        *(
            f"{command} > /dev/full"
            for command in ("score x.fa", "compare x.fa x.fa", "methods", "convert x.fa", "--help")
        ),
        "score x.fa >&-",
        "convert x.fa -o /dev/full",
        "tree - -o x.fa < x.fa",
    ],
)
def test_output_that_cannot_be_written_is_one_line(shell, tmp_path, line):
    finished = shell(f"msaview {line}")
    assert finished.returncode == 1 and finished.stderr.count("\n") == 1
    assert finished.stderr.startswith("msaview: ") and (tmp_path / "x.fa").read_text() == FASTA


@pytest.mark.parametrize(
    "line",
    [
        "tree x.fa -o x.fa",
        "tree x.fa -o link.svg",
        "graph x.fa -o ./x.fa",
        "consensus x.fa -o x.fa",
        "consensus y.fa --reference x.fa -o x.fa",
        "render x.fa -o link.svg",
        "align y.fa --guide-tree x.fa -o x.fa",
        "convert p.msaview -o p.msaview",
        "align y.fa -o p.msaview",
    ],
)
def test_an_input_is_not_replaced_by_something_else(run, tmp_path, line):
    for name in ("x.fa", "y.fa"):
        (tmp_path / name).write_text(FASTA)
    (tmp_path / "link.svg").symlink_to("x.fa")
    shutil.copy(PROJECT, "p.msaview")
    status, _, errors = run(*line.split())
    assert status == 1 and "would overwrite" in errors
    assert (tmp_path / "x.fa").read_text() == FASTA
    assert (tmp_path / "p.msaview").read_bytes() == PROJECT.read_bytes()


def test_converting_in_place_names_what_it_drops_and_keeps_the_original(run, tmp_path):
    seed = "# STOCKHOLM 1.0\n#=GF ID x\na AC\nb AG\n#=GC SS_cons <.>\n//\n"
    (tmp_path / "seed.sto").write_text(seed)
    for _ in range(2):
        status, _, errors = run("convert", "seed.sto", "-o", "seed.sto")
        assert status == 0 and ("1 annotation line" in errors) == ("seed.sto.orig" in errors)
    assert sorted(os.listdir()) == ["seed.sto", "seed.sto.orig"]  # noqa: PTH208
    assert (tmp_path / "seed.sto.orig").read_text() == seed


def test_a_gzipped_file_stays_gzipped_whatever_its_name(run, tmp_path):
    path = tmp_path / "x.fasta"
    path.write_bytes(gzip.compress(FASTA.encode()))
    assert run("convert", path, "-o", path)[0] == 0
    msaview.write(msaview.read(path), path)
    assert gzip.decompress(path.read_bytes()).decode() == FASTA


@pytest.mark.parametrize(
    "line", ["convert", "score", "tree", "graph", "consensus", "align", "compare saved.fa"]
)
def test_every_command_reads_a_project_as_its_version_in_view(run, line):
    msaview.write(msaview.read(PROJECT), "saved.fa")
    assert msaview.read("saved.fa").sequences == IN_VIEW
    status, output, errors = run(*line.split(), PROJECT)
    assert (status, output) == run(*line.split(), "saved.fa")[:2] and status == 0
    assert "“edited”" in errors


@on_linux
def test_a_project_comes_through_pipes_and_goes_to_a_folder(shell, tmp_path):
    finished = shell(
        f"msaview convert - < {PROJECT}; msaview convert <(cat {PROJECT}); "
        f"msaview align {PROJECT} --out-dir out; msaview render {PROJECT} -o x.svg"
    )
    assert [line for line in finished.stdout.splitlines() if line[0] != ">"] == IN_VIEW * 2
    assert len(msaview.read(tmp_path / "out/version-1.fasta")) == 3
    assert "<b>é</b>" in "".join(ET.parse(tmp_path / "x.svg").getroot().itertext())


def test_a_control_character_in_a_name_leaves_the_svg_whole(shell, tmp_path):
    (tmp_path / "x.fa").write_text(">gi|1\x01gi|2\ufffe\nACGT\n>b\nACGA\n")
    assert shell("msaview render x.fa -o x.svg").returncode == 0
    assert "gi|1\ufffdgi|2\ufffd" in "".join(ET.parse(tmp_path / "x.svg").getroot().itertext())


@pytest.mark.parametrize("damaged", ["*.nbc", "*.nbi"])
def test_a_damaged_kernel_cache_heals(shell, tmp_path, damaged):
    def tree():
        return shell("msaview tree x.fa", XDG_CACHE_HOME=str(tmp_path / "cache"))

    expected = tree().stdout
    sizes = {path: path.stat().st_size for path in (tmp_path / "cache").rglob(damaged)}
    assert sizes and expected.startswith("(")
    for turn, (path, size) in enumerate(sizes.items()):
        os.truncate(path, size // 2 * (turn % 2))
    again = tree()
    assert (again.stdout, again.stderr) == (expected, "")
    assert all(path.stat().st_size > 0.9 * size for path, size in sizes.items())


def test_python_does_not_replace_a_project(tmp_path):
    path = shutil.copy(PROJECT, tmp_path / "p.msaview")
    with pytest.raises(msaview.MsaviewError, match="is a project"):
        msaview.write(msaview.read(path), path)


def test_a_lossy_format_in_place_keeps_the_original_and_a_misleading_name_is_told(run, tmp_path):
    (tmp_path / "x.fa").write_text(">a described\nAC\n>b\nAG\n")
    run("convert", "x.fa", "--format", "phylip", "-o", "x.fa")
    assert "described" in (tmp_path / "x.fa.orig").read_text()
    assert "written as FASTA" in run("convert", "x.fa", "-o", "copy.msaview")[2]
