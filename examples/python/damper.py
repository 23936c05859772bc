r"""A small simulator: how soon does a mass on a spring come to rest?

    ampo solve --run 'python3 examples/python/damper.py {x1} {x2}' \
        --reply-constraints 1 --bounds 1:100,0.1:40 \
        --evals 300 --on-failure skip

Like many real ones, it takes its parameters as arguments, prints a log, and
fails where its time step is too long for the model.
"""

import sys

STEP_S: float = 0.06
STEPS: int = 500
FORCE_LIMIT_N: float = 30.0


def simulate(stiffness: float, damping: float) -> tuple[float, float]:
    """Return the integral of the squared displacement, and the peak force."""
    position, velocity = 1.0, 0.0
    error = peak = 0.0
    for _ in range(STEPS):
        force = -stiffness * position - damping * velocity
        velocity += force * STEP_S
        position += velocity * STEP_S
        error += position**2 * STEP_S
        peak = max(peak, abs(force))
        if abs(position) > 1e3:
            sys.exit("the integration diverged")
    return error, peak


def main() -> None:
    stiffness, damping = map(float, sys.argv[1:])
    print(f"damper: stiffness {stiffness} N/m, damping {damping} N s/m")
    error, peak = simulate(stiffness, damping)
    print(error, peak - FORCE_LIMIT_N)


if __name__ == "__main__":
    main()
