"""Signals, forks and the documented examples, each in an interpreter of its own."""

import os
import re
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PATIENCE = 120


def start(folder: Path, code: str) -> "subprocess.Popen[str]":
    (folder / "program.py").write_text(textwrap.dedent(code), encoding="utf-8")
    return subprocess.Popen([sys.executable, "-u", "program.py"], cwd=folder, text=True, start_new_session=True,
                            stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def output_of(program: "subprocess.Popen[str]") -> str:
    """Also waits for every worker, since each holds the pipes."""
    try:
        output, errors = program.communicate(timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        os.killpg(program.pid, signal.SIGKILL)
        raise
    assert errors == ""
    return output


def await_line(program: "subprocess.Popen[str]") -> None:
    assert program.stdout is not None and program.stdout.readline() == "under way\n"


HANGS = """
    import os, time, ampo

    def hangs(x):
        if x[0] == 0.25:
            return 7.0
        os.write(1, b"under way\\n")
        time.sleep(1000)
"""


@pytest.mark.parametrize("way", ["", "workers=2", "workers=2, in_flight=2"])
def test_ctrl_c_ends_a_call_that_hangs(tmp_path: Path, way: str) -> None:
    program = start(tmp_path, HANGS + f"""
    try:
        ampo.minimize(hangs, [(0, 1)], x0=[0.25], {way})
    except KeyboardInterrupt as interrupt:
        print(interrupt.ampo_result.reason, interrupt.ampo_result.fun)
    """)
    await_line(program)
    os.killpg(program.pid, signal.SIGINT)
    assert re.search("cancelled (7.0|nan)\n" if "in_flight" in way else "cancelled 7.0\n", output_of(program))


def test_workers_do_not_outlive_a_killed_parent(tmp_path: Path) -> None:
    program = start(tmp_path, HANGS + "    ampo.minimize(hangs, [(0, 1)], workers=3)")
    await_line(program)
    program.kill()
    assert set(output_of(program).splitlines()) <= {"under way"}


@pytest.mark.parametrize("formula", ["sum(x, #^2)", "sum(1..(200000 + int(x1)), #)"])
def test_ctrl_c_ends_a_formula(tmp_path: Path, formula: str) -> None:
    program = start(tmp_path, f"""
    import os, threading, time, ampo

    def announce():
        while not os.path.exists("run.csv") or os.path.getsize("run.csv") < 1000:
            time.sleep(0.01)
        print("under way")

    threading.Thread(target=announce).start()
    try:
        ampo.minimize({formula!r}, [(0, 1000)] * 9, time_limit=1e6, history="run.csv")
    except KeyboardInterrupt as interrupt:
        print(interrupt.ampo_result.reason, interrupt.ampo_result.fun >= 0)
    """)
    await_line(program)
    program.send_signal(signal.SIGINT)
    assert output_of(program) == "cancelled True\n"


def test_multiprocessing_works_or_says_why_not(tmp_path: Path) -> None:
    program = start(tmp_path, """
    import multiprocessing, ampo

    def bowl(x):
        return float(x @ x)

    def solve(seed, workers=1):
        return ampo.minimize(bowl, [(-1, 2)] * 3, seed=seed, max_evals=20, workers=workers).fun

    def in_pool(method):
        with multiprocessing.get_context(method).Pool(2) as pool:
            return pool.map(solve, [1, 2])

    if __name__ == "__main__":
        forked_first = in_pool("fork")
        here = [solve(1), solve(2)]
        print(forked_first == here == in_pool("spawn") == in_pool("forkserver"))
        try:
            in_pool("fork")
        except ampo.Error as error:
            print("spawn" in str(error))
        multiprocessing.set_start_method("spawn", force=True)
        print(solve(1, workers=2) == here[0])
    """)
    assert output_of(program) == "True\nTrue\nTrue\n"


def test_a_worker_that_crashes_is_an_error_or_is_replaced(tmp_path: Path) -> None:
    program = start(tmp_path, """
    import ctypes, resource, ampo

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    def crashes(x):
        return x[0] if x[0] <= 0.25 else ctypes.string_at(0)

    try:
        ampo.minimize(crashes, [(0, 1)], x0=[0.25], workers=2)
    except ampo.Error as error:
        print(error, error.ampo_result.fun <= 0.25)
    result = ampo.minimize(crashes, [(0, 1)], x0=[0.25], workers=2, skip_failures=True, max_evals=20)
    print(result.nfev, result.failures > 0)
    """)
    assert output_of(program) == "a worker process ended with the exit code -11 True\n20 True\n"


def test_a_crash_is_noticed_while_a_fork_of_the_worker_lives(tmp_path: Path) -> None:
    program = start(tmp_path, """
    import os, ampo

    reader, writer = os.pipe()

    def crashes(x):
        if os.fork() == 0:
            os.close(writer)
            os.read(reader, 1)  # until the program ends
        os._exit(3)

    try:
        ampo.minimize(crashes, [(0, 1)], workers=2)
    except ampo.Error as error:
        print(error)
    """)
    assert output_of(program) == "a worker process ended with the exit code 3\n"


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_a_worker_that_cannot_start_is_an_error(tmp_path: Path, method: str) -> None:
    program = start(tmp_path, f"""
    import multiprocessing, os, ampo

    if __name__ != "__main__":
        os._exit(4)
    multiprocessing.set_start_method({method!r})
    try:
        ampo.minimize(max, [(0, 1)], args=(bytes(10**7),), workers=2)
    except ampo.Error as error:
        print(error)
    """)
    assert output_of(program).startswith("a worker process ended")


def test_a_function_that_workers_cannot_load_is_not_skipped(tmp_path: Path) -> None:
    program = start(tmp_path, """
    import multiprocessing, ampo

    if __name__ == "__main__":
        def hidden(x):
            return x[0]

        multiprocessing.set_start_method("spawn")
        try:
            ampo.minimize(hidden, [(0, 1)], workers=2, skip_failures=True)
        except AttributeError as error:
            print("hidden" in str(error))
    """)
    assert output_of(program) == "True\n"


def test_what_workers_print_is_not_lost(tmp_path: Path) -> None:
    program = start(tmp_path, """
    import sys, ampo

    sys.stdout = open(1, "w", closefd=False)  # buffered
    ampo.minimize(lambda x: print("called") or x[0], [(0, 1)], workers=2, max_evals=9)
    """)
    assert output_of(program) == "called\n" * 9


def test_a_broken_pipe_is_still_an_exception(tmp_path: Path) -> None:
    program = start(tmp_path, """
    import os, ampo

    ampo.minimize("x1", [(0, 1)])
    reader, writer = os.pipe()
    os.close(reader)
    try:
        os.write(writer, b"x")
    except BrokenPipeError:
        print("raised")
    """)
    assert output_of(program) == "raised\n"


def test_the_example(tmp_path: Path) -> None:
    output = output_of(start(tmp_path, (ROOT / "examples/scipy/tour.py").read_text(encoding="utf-8")))
    for words in ("radius 3.745 cm, height 7.490 cm", "target is reached", "frequency 17.00", "[1. 2. 3.]"):
        assert words in output


def test_the_code_in_the_docs(tmp_path: Path) -> None:
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/bindings.md").read_text(encoding="utf-8"), re.DOTALL)
    program = start(tmp_path, "\n".join(blocks))
    assert len(blocks) >= 3 and output_of(program) and program.returncode == 0
