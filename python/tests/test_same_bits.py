"""One seed and objective in Go, C, Python and the command line. `make twins` builds the programs."""

import json
import subprocess
from pathlib import Path
from typing import Any

import pytest
from objectives import BOX, ROSENBROCK, bits, rosenbrock

import ampo

TWINS = Path(__file__).parents[2] / "out" / "twins"


def command_line(*flags: object) -> tuple[float, ...]:
    report = json.loads(subprocess.check_output([TWINS / "ampo", "solve", "--json", "--bounds=-5:5", *map(str, flags)]))
    return report["evals"], report["f"], *report["x"]


@pytest.mark.parametrize("mode", ["adaptive", "paper"])
@pytest.mark.parametrize("budget", [77, 5000])
def test_every_language(mode: str, budget: int) -> None:
    want = command_line("--expr", ROSENBROCK, "--mode", mode, "--evals", budget, "--seed", 1)
    for program in ("twin", "twin-c"):
        for use in ("once", "reused"):
            output = subprocess.check_output([TWINS / program, "rosenbrock", "4", mode, str(budget), "-1", use, "1"])
            assert tuple(map(float, output.split()[1:])) == want, (program, use)

    settings: dict[str, Any] = {"seed": 1, "max_evals": budget, "mode": mode}
    assert bits(ampo.minimize(ROSENBROCK, BOX, **settings)) == want
    ways: list[dict[str, Any]] = [{}, {"vectorized": True}, {"workers": 3}, {"workers": map}]
    for way in ways:
        assert bits(ampo.minimize(rosenbrock, BOX, **way, **settings)) == want, way
    run = ampo.AskTell(BOX, **settings)
    while not run.done:
        run.tell(rosenbrock(run.ask().T))
    assert bits(run.result()) == want


def test_constraints_and_integers() -> None:
    want = command_line("--expr", ROSENBROCK, "--evals", 3000, "--integer", 1,
                        "--constraint", "x1 + x2 <= 1", "--constraint", "x3 == 0.5")
    functions = [{"type": "eq", "fun": lambda x: x[2] - 0.5}, {"type": "ineq", "fun": lambda x: 1 - (x[0] + x[1])}]
    for objective in (ROSENBROCK, rosenbrock):
        for constraints in (["x1 + x2 <= 1", "x3 == 0.5"], functions, ["x1 + x2 <= 1", functions[0]]):
            for vectorized in (False, True):
                result = ampo.minimize(objective, BOX, constraints=constraints, vectorized=vectorized,
                                       integrality=[True, False, False, False], max_evals=3000)
                assert bits(result) == want, (objective, constraints, vectorized)


def test_the_command_line_resumes_a_checkpoint_from_python(tmp_path: Path) -> None:
    file = tmp_path / "run"
    part = ampo.minimize(ROSENBROCK, BOX, max_evals=3000, checkpoint=file,
                         callback=lambda intermediate_result: intermediate_result.nfev > 100)
    assert part.nfev < 3000
    flags = "--expr", ROSENBROCK, "--evals", 3000
    assert command_line(*flags, "--checkpoint", file) == command_line(*flags)
