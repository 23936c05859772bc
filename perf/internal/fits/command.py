"""Runs ampo fit, and measures its whole process."""

import json
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass
class Run:
    """What a fit found, and the CPU time and memory that it took."""

    rss: float
    seconds: float
    evals: int = 0
    megabytes: float = 0


def run_ampo(ampo: str, path: Path, model: str, *flags: str) -> Run:
    command = [ampo, "fit", str(path), "--json", "--model", model, *flags]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        assert process.stdout
        report = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    seconds = usage.ru_utime + usage.ru_stime
    return Run(report["rss"], seconds, report["evals"], usage.ru_maxrss / 1024)
