"""The two promises: released programs keep working, and what a release stored still opens."""

import json
import os
import pickle
import shutil
import sys
from enum import EnumMeta
from functools import reduce
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import samples
from pyscf import gto, scf
from support import ROOT, assert_close, random_points, run
from support.libxc_hosts import Host, build_host, points_for, prefix_of, served

import acii_xc
from acii_xc._library.native import LIBRARY

COMMITS = {"0.1.0": "7d6dab7", "0.2.0": "d4a0506"}
STORED = {release: Path(__file__).with_name(release) for release in COMMITS}
EXPECTED, NAMES = (
    {release: json.loads((folder / name).read_text()) for release, folder in STORED.items()}
    for name in ("expected.json", "names.json")
)


@pytest.fixture(scope="module", params=COMMITS)
def release(request):
    return request.param


@pytest.mark.parametrize(("made_by", "module"), [(r, m) for r in COMMITS for m in NAMES[r]])
def test_names_and_their_parameters(made_by, module):
    for name, released in NAMES[made_by][module].items():
        value = reduce(getattr, name.split("."), import_module(module))
        old, new = released.split(), samples.parameters(value).split()
        # The call signature of an enumeration is Python's own, and changes with its version.
        if old and not isinstance(value, EnumMeta):
            assert [p.rstrip("=") for p in new[: len(old)]] == [p.rstrip("=") for p in old], name
            assert all(p in new for p in old if p.endswith("=")), name
            assert all(p.endswith("=") for p in new[len(old) :]), name


def test_every_way_to_reach_a_former_module(tmp_path):
    script = """if True:
        import acii_xc
        assert acii_xc.catalog.info is acii_xc.info
        from acii_xc import gridfiles, sums
        assert gridfiles.cube.read_cube and sums.parse_terms("2*a") == [("a", 2)]
        from acii_xc.arrays import *
        assert real_array("x", [1]).shape == (1,)
        import acii_xc.codegen.errors
        assert issubclass(acii_xc.codegen.errors.SourceError, ValueError)
        assert not hasattr(acii_xc, "nothing") and not hasattr(acii_xc.hosts, "nothing")
        print("reached")"""
    assert run(sys.executable, "-c", script, cwd=tmp_path) == "reached\n"


def test_the_former_forms_of_a_sum_and_of_the_generator():
    from acii_xc.mixed_sums import split_sum

    from acii_xc.codegen import model, source, unit, variants
    from acii_xc.grids.evaluation import needed_inputs

    parts = split_sum("0.5*gga_x_pbe+yukc+libxc:mgga_c_scan", {"mu": 0.3})
    assert parts.kernels == {"gga_x_pbe": 0.5, "ylda_c_yukc": 1}
    assert parts.params == {"gga_x_pbe.mu": 0.3}
    assert needed_inputs(parts) == {"rho", "sigma", "tau", "y"}
    read = source.read_source(ROOT / "maple/standard/lda_x.mpl", ROOT / "maple")
    with unit.generating(read):
        variant = variants.Variants(model.build_model(read, False), []).to_order(1)
        unit_of_c = unit.Unit()
        unit_of_c.variant("mine", "first", variant)
    assert "block_rcbrt" in unit_of_c.text("mine")


def test_the_former_helpers_of_acii():
    from acii_xc.pyscf.adiabatic import guide, mean_field, second_order

    mf = scf.RHF(gto.M(atom="He", basis="cc-pvdz", verbose=0)).run()
    mean_field.check_scf(mf)
    assert mean_field.kind_of(mf) == "hf"
    assert mean_field.host_like(mf).energy_tot(mf.make_rdm1()) == pytest.approx(mf.e_tot)
    (slater,) = guide.slater_potentials(mf.mol, mean_field.channels_of(mf))
    assert np.vdot(slater + mf.get_j() / 2, mf.make_rdm1()) == pytest.approx(0, abs=1e-4)
    assert second_order.frozen_count(gto.M(atom="Ar", verbose=0), True) == 5


def test_starred_imports():
    for module, names in EXPECTED["0.2.0"]["starred"].items():
        exec(f"from {module} import *", found := {})
        assert set(names) <= set(found), module


def test_flags(release):
    today = samples.flags()
    for command, flags in EXPECTED[release]["flags"].items():
        assert set(flags) <= set(today[command])


@pytest.mark.parametrize(
    ("made_by", "name"), [(r, name) for r in COMMITS for name in EXPECTED[r]["pickles"]]
)
def test_pickles(made_by, name):
    sample = pickle.loads((STORED[made_by] / f"{name}.pickle").read_bytes())
    again, expected = pickle.dumps(sample), EXPECTED[made_by]["pickles"][name]
    assert b"_former" not in again
    for each in (sample, pickle.loads(again)):
        assert samples.numbers(name, each) == pytest.approx(expected, rel=1e-9)


def test_a_compiled_kernel_is_rebuilt_from_its_stored_source(release, tmp_path, monkeypatch):
    name = EXPECTED[release]["compiled_name"]
    monkeypatch.setenv("ACII_XC_CACHE", str(tmp_path))
    (tmp_path / name).mkdir()
    shutil.copy(STORED[release] / "source.json", tmp_path / name)
    assert run(sys.executable, "-m", "acii_xc", "compile", name).strip() == name
    found = samples.numbers("compiled", acii_xc.Functional(name, "polarized"))
    assert found == pytest.approx(EXPECTED[release]["pickles"]["compiled"], rel=1e-12)


@pytest.mark.parametrize("name", samples.STORED_GRIDS)
def test_grid_files_and_the_json_of_eval(release, name, monkeypatch):
    monkeypatch.chdir(STORED[release])
    found = samples.command("eval", name, "--xc", "lda_x")
    for key, value in EXPECTED[release]["grids"][name].items():
        if key in ("isa", "ns_per_point"):
            assert type(found[key]) is type(value)
        else:
            is_measured = isinstance(value, float | dict)
            assert found[key] == (pytest.approx(value, rel=1e-12) if is_measured else value), key


def test_a_checkpoint_resumes(release, tmp_path):
    shutil.copy(STORED[release] / "genisi2-table5.resume.json", tmp_path)
    first, second = EXPECTED[release]["steps"]
    assert samples.interrupted_run(tmp_path) == [f"{first}: kept from an interrupted run", second]


def test_the_cache_and_the_results_of_bench(tmp_path):
    cache = shutil.copytree(STORED["0.2.0"] / "bench-results", tmp_path / "cache")
    with pytest.warns(UserWarning, match="results of acii-xc 0.2.0"):
        report = samples.small_benchmark(cache)
    assert len(list(cache.iterdir())) == 8
    for name in ("bench.json", "bench.csv"):
        report.write(tmp_path / name)
        stored = (STORED["0.2.0"] / name).read_text().replace("0.2.0", acii_xc.__version__)
        assert (tmp_path / name).read_text() == stored


def test_the_request_in_a_job_script(tmp_path):
    host = Host(build_host(prefix_of("pyscf", None), tmp_path / "host"))
    points = points_for("unpolarized", 3)
    variables = served() | {"ACII_XC_LIBXC": EXPECTED["0.2.0"]["request"]}
    results = host.evaluate(["mine", "mgga_c_tpss"], points, variables)
    meant = acii_xc.Functional("PBE"), acii_xc.Functional("mgga_c_tpss_acsc", params={"p0": 1e-6})
    for found, functional in zip(results, meant, strict=True):
        assert found["zk"].tolist() == functional.compute(**points)["zk"].tolist()


@pytest.fixture(scope="module")
def program(release, tmp_path_factory):
    """It is linked to empty functions under the release's soname, so knows nothing of today's."""
    folder = tmp_path_factory.mktemp("program")
    empty = (f"void {symbol}(void) {{}}\n" for symbol in EXPECTED[release]["symbols"])
    (folder / "empty.c").write_text("".join(empty))
    soname = "libacii_xc.so" + ".1" * (release != "0.1.0")
    library = [f"-Wl,-soname,{soname}", "-o", folder / "libacii_xc.so"]
    run("cc", "-shared", "-fPIC", folder / "empty.c", *library)
    samples.build_program(STORED[release], folder, folder / "program")
    return folder / "program"


def assert_prints(program, *arguments, expected):
    text = run(program, *arguments, env=os.environ | {"LD_LIBRARY_PATH": str(LIBRARY.parent)})
    found, expected = (np.reshape(each.split(), (-1, 2)) for each in (text, expected))
    assert found[:, 0].tolist() == expected[:, 0].tolist()
    assert found[:, 1].astype(float) == pytest.approx(expected[:, 1].astype(float), rel=1e-10)


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF")
def test_a_c_program_runs_unrebuilt(release, program):
    exported = run("nm", "-D", "--defined-only", "--format=just-symbols", LIBRARY).split()
    assert set(EXPECTED[release]["symbols"]) <= set(exported)
    assert_prints(program, expected=(STORED[release] / "program.txt").read_text())


@pytest.mark.full
def test_a_c_program_loads_a_kernel_that_the_release_compiled(
    release, program, tmp_path, monkeypatch
):
    """A library is too large for a sample, so this builds the release from the history."""
    name = EXPECTED[release]["compiled_name"]
    run("git", "archive", COMMITS[release], "-o", tmp_path / "release.tar", cwd=ROOT)
    run("tar", "xf", "release.tar", cwd=tmp_path)
    kernels = ["ymgga_x_yukx2", "mgga_x_tpss", "gga_x_pbe"]
    kernels += ["mgga_x_r2scanl", "mgga_c_r2scanl"] * (release != "0.1.0")
    run(sys.executable, "build.py", "--only", *kernels, cwd=tmp_path)
    (tmp_path / "mine.mpl").write_text(samples.SOURCE)
    monkeypatch.setenv("ACII_XC_CACHE", str(tmp_path / "cache"))
    run(sys.executable, "-m", "acii_xc", "compile", "../mine.mpl", cwd=tmp_path / "python")
    released = os.environ | {"LD_LIBRARY_PATH": str(tmp_path / "python/acii_xc/_native/lib")}
    assert_prints(program, name, expected=run(program, name, env=released))

    # Python uses that library only where it cannot build one that follows today's edge rules.
    libraries = (tmp_path / "cache" / name).glob
    with monkeypatch.context() as patch:
        patch.setenv("CC", "no-such-compiler")
        beside_laplacian = acii_xc.Functional(f"{name}+r2SCAN-L", "polarized")
    assert len(list(libraries("*.so"))) == 1
    rebuilt = acii_xc.Functional(f"{name}+r2SCAN-L", "polarized")
    assert len(list(libraries("*.so"))) == 2
    points = random_points(rebuilt, 100)
    assert_close(*(f.compute(**points, order=2) for f in (beside_laplacian, rebuilt)), points)
