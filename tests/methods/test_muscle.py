import msaview
from msaview.methods.parts.log_expectation import LogExpectation
from msaview.methods.running import Request, run_method
from msaview.scoring.agreement import accuracy
from msaview.trees.weights import tree_weights
from tests.paths import DATA, EXAMPLES
from tests.support import needs_data


def test_refinement_raises_its_objective():
    source = msaview.read(EXAMPLES / "kinases.fasta")
    objective = LogExpectation.default(source.alphabet).objective
    scores = []
    for rounds in (0, 1, 3):
        result = run_method(source, Request("muscle", {"refinements": rounds}))
        codes = source.alphabet.codes[source.with_layout(result.occupied).cells]
        scores.append(objective(codes, tree_weights(result.tree)))
    assert scores[0] < scores[1] <= scores[2]


def test_it_recovers_most_of_a_curated_alignment():
    curated = msaview.read(EXAMPLES / "kinases.fasta")
    assert accuracy(msaview.align(curated, "muscle"), curated).q > 0.82


@needs_data
def test_it_is_accurate_on_a_training_family():
    folder = DATA / "balibase-training"
    case = sorted((folder / "in").glob("BB12*"))[0]
    aligned = msaview.align(msaview.read(case), "muscle")
    assert accuracy(aligned, msaview.read(folder / "ref" / case.name), core=True).q > 0.85
