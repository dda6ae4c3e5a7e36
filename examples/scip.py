"""SCIP as an outside solver of `crossclear bench`. It needs `pip install pyscipopt`.

crossclear bench day --out bench \\
    --outside 'scip=python3 examples/scip.py {model} {solution} {seconds}'
"""

import argparse
import time
from pathlib import Path

from pyscipopt import Model


def solve(model_file: Path, seconds: float) -> list[str]:
    """Return the lines of the solution file."""
    model = Model()
    model.hideOutput()
    model.readProblem(str(model_file))
    model.setParam("limits/time", seconds)
    # At the default of 1e-6, a bid that is switched off may still trade a part of a step.
    model.setParam("numerics/feastol", 1e-8)

    started = time.process_time()
    model.optimize()
    lines = [
        f"status {model.getStatus()}",
        f"seconds {time.process_time() - started}",
        f"nodes {model.getNTotalNodes()}",
    ]
    if not model.isInfinity(abs(model.getDualbound())):
        lines.append(f"bound {model.getDualbound()}")
    if model.getNSols() > 0:
        lines += [f"{column.name} {model.getVal(column)}" for column in model.getVars()]
    return lines


def main() -> None:
    """Solve the model that the command line names."""
    parser = argparse.ArgumentParser(description="Solve an exported hour with SCIP.")
    parser.add_argument("model", type=Path)
    parser.add_argument("solution", type=Path)
    parser.add_argument("seconds", type=float)
    arguments = parser.parse_args()
    lines = solve(arguments.model, arguments.seconds)
    arguments.solution.write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
