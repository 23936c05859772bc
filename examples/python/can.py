"""An objective in Python: the can that holds 330 ml with the least metal.

    ampo solve --exec 'python3 examples/python/can.py' --reply-constraints 1 --bounds 1:10,1:30

Each line of input is a point. Each reply is its value and then its constraint,
which is met at 0 or below.
"""

import math
import sys

VOLUME_ML: float = 330.0


def area(radius: float, height: float) -> float:
    return 2 * math.pi * radius * (radius + height)


def shortfall(radius: float, height: float) -> float:
    return VOLUME_ML - math.pi * radius**2 * height


def main() -> None:
    for line in sys.stdin:
        radius, height = map(float, line.split())
        # Without the flush, the reply would sit in Python's buffer while ampo waits.
        print(area(radius, height), shortfall(radius, height), flush=True)


if __name__ == "__main__":
    main()
