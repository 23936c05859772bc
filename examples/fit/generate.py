"""Prints decay.csv: a made-up decay with a = 80, b = 0.0025 and c = 20."""

import math
import random

noise = random.Random(1)
print("t,signal")
for t in range(0, 2401, 40):
    signal = 80 * math.exp(-0.0025 * t) + 20 + noise.gauss(0, 1.5)
    print(f"{t},{signal:.2f}")
