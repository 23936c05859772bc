"""Prints scipy.json: fixed samples and what SciPy makes of them. A NaN is written as null."""

import json
import math
import warnings

import numpy as np
import scipy
from scipy import stats

Sample = list[float]


def samples() -> dict[str, tuple[Sample, Sample]]:
    rng = np.random.default_rng(1)

    def normal(n: int, mean: float = 0, std: float = 1, digits: int = 6) -> Sample:
        return rng.normal(mean, std, n).round(digits).tolist()

    return {
        "apart": (normal(31), normal(31, 1)),
        "alike": (normal(31), normal(31)),
        "far apart": (normal(51), normal(51, 20)),
        "unequal spread": (normal(12, 1, 5), normal(40)),
        "small": (normal(5), normal(5, 2)),
        "eight": (normal(8, 1), normal(8)),
        "nine": (normal(9, 1), normal(9)),
        "three against many": (normal(3, 1), normal(25)),
        "many ties": (normal(31, 0, 2, 0), normal(31, 1, 2, 0)),
        "small with ties": ([1, 2, 2, 3, 5], [2, 3, 4, 5, 5]),
        "tied differences": ([1, 2, 3, 4, 5, 6, 7, 8], [2, 3, 5, 2, 8, 9, 11, 7]),
        "mostly zero": ([0] * 29 + [1, 1], [0] * 12 + [k * 1e-13 for k in range(1, 20)]),
        "one constant": ([200] * 11, normal(11, 201)),
        "two constants": ([0] * 31, [200] * 31),
        "all equal": ([200] * 31, [200] * 31),
        "identical": ([1, 2, 3, 4], [1, 2, 3, 4]),
    }


def number(value: float) -> float | None:
    return None if math.isnan(value) else float(value)


def signed_rank(a: Sample, b: Sample) -> float | None:
    sizes = np.abs(np.subtract(a, b))
    if not sizes.any():
        return None
    # SciPy's own choice for tied samples changes between versions.
    exact = sizes.all() and len(set(sizes)) == len(sizes) <= 50
    return number(stats.wilcoxon(a, b, method="exact" if exact else "approx").pvalue)


def case(name: str, a: Sample, b: Sample) -> str:
    paired = len(a) == len(b)
    return json.dumps({
        "name": name, "a": a, "b": b,
        "mean": float(np.mean(b)), "std": float(np.std(b, ddof=1)), "median": float(np.median(b)),
        "u": float(stats.mannwhitneyu(a, b).statistic),
        "rank_sum": number(stats.mannwhitneyu(a, b).pvalue),
        "welch": number(stats.ttest_ind(a, b, equal_var=False).pvalue),
        "signed_rank": signed_rank(a, b) if paired else None,
        "mean_ranks": stats.rankdata(np.array([a, b]), axis=1).mean(axis=0).tolist() if paired else None,
    })


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    cases = ",\n".join(case(name, a, b) for name, (a, b) in samples().items())
    print(f'{{"scipy": "{scipy.__version__}", "cases": [\n{cases}\n]}}')
