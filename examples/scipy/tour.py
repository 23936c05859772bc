"""The Python package in four steps: a constrained design, a formula, a fit without a guess, and ask/tell."""

import numpy as np
from numpy.typing import NDArray

import ampo

Floats = NDArray[np.float64]


def area(x: Floats) -> float:
    radius, height = x
    return float(2 * np.pi * radius * (radius + height))


def spare_volume(x: Floats) -> float:
    radius, height = x
    return float(np.pi * radius**2 * height - 330)


def wave(t: Floats, amplitude: float, decay: float, frequency: float) -> Floats:
    heights: Floats = amplitude * np.exp(-decay * t) * np.cos(frequency * t)
    return heights


def main() -> None:
    can = ampo.minimize(area, [(1, 10), (1, 30)], constraints={"type": "ineq", "fun": spare_volume}, max_evals=5000)
    print(f"can: radius {can.x[0]:.3f} cm, height {can.x[1]:.3f} cm")

    rastrigin = ampo.minimize("10*n + sum(x, #^2 - 10*cos(2*pi*#))", [(-5.12, 5.12)] * 30, target=1e-8)
    print(f"Rastrigin: {rastrigin.message}")

    t = np.linspace(0, 10, 200)
    measured = wave(t, 2, 0.3, 17) + np.random.default_rng(1).normal(0, 0.02, t.size)
    values, covariance = ampo.curve_fit(wave, t, measured, bounds=(0, [10, 5, 50]))
    print(f"wave: frequency {values[2]:.2f} ± {np.sqrt(covariance[2, 2]):.4f}")

    with ampo.AskTell([(-5, 5)] * 3, target=1e-12) as run:
        while not run.done:
            points = run.ask()
            run.tell(((points - [1, 2, 3]) ** 2).sum(axis=1))
        print(f"ask/tell: {run.result().x.round(3)}")


if __name__ == "__main__":
    main()
