"""Three solvers, each given a file with no option but its format, as docs/export.md shows."""

import re

import highspy

from tests.certify.export.tools import run

FORMS = [(kind, mps) for kind in ("lp1", "lp2") for mps in (False, True)]


def highs(path, **options):
    solver = highspy.Highs()
    for option, value in {"output_flag": False, **options}.items():
        solver.setOptionValue(option, value)
    assert solver.readModel(str(path)) != highspy.HighsStatus.kError
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue()


def cbc(path):
    answer = path.with_suffix(".answer")
    answer.unlink(missing_ok=True)
    output = run("cbc", path.name, "solve", "solution", answer.name, folder=path.parent).stdout
    assert answer.exists(), output
    assert not re.search(r"[1-9]\d* errors|###", output), output
    return float(re.match(r"Optimal - objective value (\S+)", answer.read_text())[1])


def glpk(path):
    answer = path.with_suffix(".answer")
    form = "--freemps" if path.suffix == ".mps" else "--lp"
    outcome = run("glpsol", form, path.name, "-o", answer.name, folder=path.parent)
    assert outcome.returncode == 0, outcome.stdout
    return float(re.search(r"Status: +(?:INTEGER )?OPTIMAL\n.* = (\S+)", answer.read_text())[1])


SOLVERS = {"highs": highs, "cbc": cbc, "glpk": glpk}


def notes_of(text):
    return " ".join(line[2:] for line in text.splitlines() if line[:2] in ("* ", "\\ "))


def stated_optimum(solver, text, folder, **options):
    """What the solver reports, with its sign turned if the file says so."""
    path = folder / ("model.mps" if text.startswith("*") else "model.lp")
    path.write_text(text, "ascii")
    value = SOLVERS[solver](path, **options)
    return -value if "reports MINUS the optimum" in notes_of(text) else value
