"""A result of ``bench`` depends on its own entry alone, and a worker takes no other's with it."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager, suppress
from multiprocessing import active_children, get_context
from pathlib import Path

import numpy as np
import pytest
from pyscf import gto
from support.molecules import molecule
from support.processes import children_of, has_ended, soon

from acii_xc import bench
from acii_xc.bench import BenchmarkSet, Reaction, Species


def alone(species):
    return BenchmarkSet("one", "an energy", [Reaction(species.name, [species], [], np.float32(1))])


def test_a_method_does_not_start_from_the_one_before():
    """C₂ has several states that an SCF can end in."""
    carbon = alone(Species("C2", [("C", (0, 0, 0)), ("C", (0, 0, 1.31))], spin=2))
    by_itself, after_others = (
        bench.run(carbon, methods, basis="6-31g", grid_level=1).rows[-1].reactants
        for methods in (["PBE"], ["PBE@hf", "PBE0", "PBE"])
    )
    assert after_others == pytest.approx(by_itself, abs=1e-9)


def test_a_basis_file_counts_by_its_content(tmp_path):
    hydrogen, path = alone(Species("H", [("H", (0, 0, 0))], spin=1)), tmp_path / "basis.nw"
    for exponent in (0.3, 0.4):
        path.write_text(f"H S\n {exponent} 1.0\nEND\n")
        found = bench.run(hydrogen, "LDA", basis=path, cache=tmp_path / "cache").rows[0].reactants
        mol = molecule("H", gto.parse(path.read_text()), spin=1)
        assert found == pytest.approx(mol.UKS(xc="lda,pw").kernel(), abs=1e-3)


def test_numpys_numbers(tmp_path):
    ion = alone(Species("He+", [("He", np.zeros(3, int))], np.int32(1), np.float64(1)))
    options = {"basis": "6-31g", "grid_level": np.int8(1), "cache": tmp_path / "cache"}
    bench.run(ion, "LDA", **options).write(tmp_path / "a.json")
    assert -2 < json.loads((tmp_path / "a.json").read_text())["rows"][0]["reactants"] < -1.9
    with pytest.raises(ValueError, match="spin of He must be a whole number"):
        Species("He", [("He", (0, 0, 0))], spin=0.5)


@contextmanager
def under_way(folder):
    """A run with its first result in the cache, and its workers."""
    arguments = [
        "bench",
        "bh6",
        "--xc",
        "LDA",
        "--basis",
        "sto-3g",
        "--grid-level",
        "0",
        "--jobs",
        "2",
        "--quiet",
    ]
    command = [sys.executable, "-m", "acii_xc", *arguments]
    options = {"cwd": folder, "stdout": subprocess.DEVNULL, "start_new_session": True}
    with subprocess.Popen(command, **options) as process:
        try:
            assert soon(lambda: results_in(folder), 100)
            lines = {p: Path(f"/proc/{p}/cmdline").read_text() for p in children_of(process.pid)}
            yield process, [pid for pid, line in lines.items() if "spawn_main" in line]
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def results_in(folder):
    return len(list(folder.glob("bench-cache/[!.]*.json")))


def test_a_lost_worker_loses_one_species(tmp_path):
    with under_way(tmp_path) as (process, workers):
        os.kill(workers[-1], signal.SIGSEGV)
        process.wait(100)
    assert results_in(tmp_path) >= 11  # of 12


def test_a_callers_own_pool_may_break_too():
    def kill_a_worker(line):
        for worker in active_children()[: len(killed) == 0]:
            killed.append(worker.kill())

    killed = []
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        options = {"basis": "sto-3g", "grid_level": 0, "executor": pool, "progress": kill_a_worker}
        report = bench.run("bh6", "LDA", **options)
    assert killed and all(row.value is not None for row in report.rows)


def test_no_worker_outlives_a_killed_run(tmp_path):
    with under_way(tmp_path) as (process, workers):
        process.kill()
        assert len(workers) == 2 and soon(lambda: all(map(has_ended, workers)))
