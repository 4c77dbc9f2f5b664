"""What a release stores, and the numbers that each sample must give in every later release.

At a release, run ``python samples.py FOLDER`` with that release installed, and commit the folder.
Samples that 0.1.0 could not write are made by `later_objects` and `write_later_files`.
"""

import contextlib
import inspect
import io
import json
import os
import pickle
import pkgutil
import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import numpy as np
from pyscf import dft, gto

import acii_xc
from acii_xc.cli import main

POINT = {"rho": [[0.3, 0.2]], "sigma": [[0.1, 0.02, 0.05]], "tau": [[0.4, 0.3]]}
SOURCE = '(* name: gga_x_mine *)\n$include "gga_x_pbe.mpl"\nparams := [kappa = 1.245]:\n'
SUBCOMMANDS = "acii atom bench check compile config eval info jellium list reproduce run scf"
REQUEST = "--define 992:mine=PBE --replace mgga_c_tpss=mgga_c_tpss_acsc --param p0=1e-6"
STORED_GRIDS = ("grid.npz", "grid.csv", "grid.txt", "grid.cube")


def objects(compiled):
    from acii_xc import gpaw, libxc, pyscf

    helium = gto.M(atom="He", basis="6-31g", verbose=0)

    def attached(name, params=None):
        mf = dft.RKS(helium).set(chkfile=None, conv_tol=1e-11)
        mf.grids.atom_grid = (40, 38)
        return pyscf.attach(mf, name, params)

    radial = acii_xc.RadialGrid(np.linspace(0.5, 5, 10))
    cell = acii_xc.PeriodicGrid(3 * np.eye(3), (3, 3, 4))
    on_grid(radial)  # a grid that has been used holds its Yukawa solver
    return {
        "functional": acii_xc.Functional("TPSS-ACSC+0.1*lda_x", "polarized", {"mu": 0.4}, 1e-12),
        "compiled": acii_xc.Functional(compiled, "polarized"),
        "libxc_term": libxc.LibxcFunctional("gga_c_lyp", "polarized"),
        "pylibxc": acii_xc.LibXCFunctional("gga_x_pbe", "polarized"),
        "interpolation": acii_xc.Interpolation("revisi"),
        "gpaw_gga": gpaw.Kernel("gga_x_pbe+libxc:gga_c_lyp", {"kappa": 1.2}),
        "gpaw_mgga": gpaw.Kernel("TPSS-ACSC"),
        "scf_hybrid": attached("0.2*hf+0.8*TPSS-ACSC+0.2*libxc:gga_c_lyp", {"mu": 0.4}),
        "scf_compiled": attached(compiled),
        "scf_yukawa": attached("yukx0+yukc"),
        "radial_grid": radial,
        "periodic_grid": cell,
        "evaluation": on_grid(cell),
        "acii_result": pyscf.acii(helium, orbitals="hf"),
        "interaction": pyscf.acii_interaction(
            gto.M(atom="He 0 0 0; He 0 0 2", basis="6-31g", verbose=0), [helium] * 2, orbitals="hf"
        ),
        "report": acii_xc.check_derivatives(acii_xc.Functional("lda_x"), points=3),
    }


def later_objects(scratch):
    from pyscf.tools import molden

    from acii_xc import bench, pyscf

    helium = gto.M(atom="He", basis="6-31g", verbose=0)
    with contextlib.chdir(scratch):
        molden.from_scf(helium.RHF().run(), "he.molden")
        wavefunction = pyscf.read_wavefunction("he.molden")
    return {
        "laplacian": acii_xc.Functional("r2SCAN-L", "polarized"),
        "scf_whole": pyscf.attach(dft.RKS(helium).set(chkfile=None, conv_tol=1e-11), "CAM-B3LYP"),
        "wavefunction": wavefunction,
        "bench_method": bench.Method("TPSS-ACSC", {"mu": 0.4}),
        "bench_report": small_benchmark(None),
    }


def small_benchmark(cache, **options):
    from acii_xc import bench

    atom, ion = (bench.Species("He", [("He", (0, 0, 0))], q, q) for q in (0, 1))
    ionisation = bench.BenchmarkSet("he", "ionisation", [bench.Reaction("He", [atom], [ion], 567)])
    methods = ["PBE", "TPSS-ACSC@hf", "genisi2"]
    return bench.run(ionisation, methods, basis="6-31g", cache=cache, **options)


def write_later_files(folder):
    report = small_benchmark(folder / "bench-results")
    for name in ("bench.json", "bench.csv"):
        report.write(folder / name)
    return {"request": command("config", "--env", *REQUEST.split())["env"]["ACII_XC_LIBXC"]}


def on_grid(grid):
    rho = np.linspace(0.3, 0.1, grid.weights.size).reshape(grid.shape)
    return acii_xc.evaluate("yukx1+gga_c_pbe", grid, rho)


def numbers(name, sample):
    """What a user would get from an unpickled sample."""
    if name.startswith("scf"):
        sample.reset()  # PySCF cannot do long-range exchange without what its pickles leave out
        return [sample.kernel(), sample.converged]
    if name.startswith("gpaw"):
        inputs = [np.transpose(array) for array in POINT.values()]
        energy, *outputs = np.zeros(1), *map(np.zeros_like, inputs)
        sample.calculate(energy, *(a for pair in zip(inputs, outputs, strict=True) for a in pair))
        return np.concatenate([energy, *outputs], axis=None).tolist()
    if name.endswith("grid") or name == "evaluation":
        found = sample if name == "evaluation" else on_grid(sample)
        return [found.energy, *found.potential.ravel().tolist()]
    by_name = {
        "pylibxc": lambda: sample.compute(POINT)["vsigma"].ravel().tolist(),
        "interpolation": lambda: [sample.correlation(w0=-1, gl2=-0.05, winf=-1.5, wprime=0.6)],
        "acii_result": lambda: [sample.e_tot, sample.total("isi"), *sample.mo_energy.tolist()],
        "interaction": lambda: [sample.e_int, sample.e_ref],
        "report": lambda: [sample.passed, sample.worst.analytic],
        "laplacian": lambda: sample.compute(**POINT, lapl=[[0.1, -0.2]])["vlapl"].ravel().tolist(),
        "wavefunction": lambda: [sample.electrons, sample.exact_exchange()],
        "bench_method": lambda: [sample.calculation.functional.params["mgga_xc_tpss_acsc.mu"]],
        "bench_report": lambda: [row.value for row in sample.rows],
    }
    if name in by_name:
        return by_name[name]()
    return np.concatenate(list(sample.compute(**POINT).values()), axis=None).tolist()


def command(*arguments):
    """The JSON that acii-xc prints."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main([*map(str, arguments), "--json"]) == 0
    return json.loads(output.getvalue())


def public_names():
    """Each module, function, class, method and constant. A function has its parameters' names."""
    names = {}
    for found in pkgutil.walk_packages(acii_xc.__path__, "acii_xc."):
        if "._" in found.name:
            continue
        module = import_module(found.name)
        text = inspect.getsource(module)
        names[found.name] = listed = {}
        for name, value in vars(module).items():
            starts = (f"\n{name} =", f"\n{name}:", f"\ndef {name}(", f"\nclass {name}")
            is_own = any(start in text for start in starts) or (f'"{name}"' in text and found.ispkg)
            if is_own and name[0] != "_":
                listed[name] = parameters(value)
                is_our_class = inspect.isclass(value) and value.__module__.startswith("acii_xc")
                for member in vars(value) if is_our_class else ():
                    if member[0] != "_":
                        listed[f"{name}.{member}"] = parameters(getattr(value, member))
    top = {name: parameters(getattr(acii_xc, name)) for name in [*acii_xc.__all__, "__version__"]}
    return {"acii_xc": top} | names


def starred_names():
    """What ``from module import *`` gives, where a module chooses that."""
    modules = map(import_module, public_names())
    return {each.__name__: list(each.__all__) for each in modules if "__all__" in vars(each)}


def parameters(value):
    """Their names, with "=" after one that has a default."""
    is_ours = str(getattr(value, "__module__", "")).startswith("acii_xc")
    try:
        found = inspect.signature(value).parameters.values() if is_ours else ()
    except (TypeError, ValueError):
        return ""
    return " ".join(p.name + "=" * (p.default is not p.empty) for p in found)


def flags():
    """The options of each subcommand."""

    def usage(*words):
        with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.suppress(SystemExit):
            main([*words, "--help"])
        return output.getvalue()

    words = {name: usage(name).partition("\noptions:")[2].split() for name in SUBCOMMANDS.split()}
    return {
        name: sorted({w.rstrip(",;.)") for w in words[name] if w[:2] == "--"}) for name in words
    }


def build_program(header_folder, library_folder, output):
    source = Path(__file__).with_name("program.c")
    options = [f"-I{header_folder}", f"-L{library_folder}", "-lacii_xc", "-o", output]
    subprocess.run(["cc", "-Wall", "-Werror", source, *options], check=True)


def write_grids(folder, scratch):
    cell = {"rho": np.linspace(0.3, 0.1, 36).reshape(3, 3, 4), "cell": 3 * np.eye(3)}
    np.savez(scratch / "cell.npz", **cell)
    np.savez(scratch / "points.npz", weights=[2.0], **POINT)
    for name in STORED_GRIDS:
        field = ["--field", "energy_density"] if name.endswith("cube") else []
        given = scratch / ("cell.npz" if field else "points.npz")
        command("eval", given, "--xc=-1*gga_x_pbe", *field, "-o", folder / name)


def interrupted_run(folder):
    """Starts a long table, stops it at its second step, and returns what it reported."""
    from acii_xc.reproduce import runner

    lines = []

    def report(line):
        lines.append(line)
        if len(lines) == 2:
            raise KeyboardInterrupt

    with contextlib.suppress(KeyboardInterrupt):
        runner.run_item(*runner.select(["genisi2-table5"], "long"), folder, report)
    return lines


def write(folder, scratch):
    os.environ["ACII_XC_CACHE"] = str(scratch)
    (scratch / "mine.mpl").write_text(SOURCE)
    compiled = acii_xc.compile(scratch / "mine.mpl")
    shutil.copy(scratch / compiled / "source.json", folder)
    expected = {"compiled_name": compiled, "flags": flags(), "pickles": {}}
    for name, sample in (objects(compiled) | later_objects(scratch)).items():
        (folder / f"{name}.pickle").write_bytes(pickle.dumps(sample))
        expected["pickles"][name] = numbers(name, sample)
    write_grids(folder, scratch)
    expected |= write_later_files(folder) | {"starred": starred_names()}
    expected["steps"] = interrupted_run(folder)
    with contextlib.chdir(folder):
        expected["grids"] = {name: command("eval", name, "--xc", "lda_x") for name in STORED_GRIDS}
    prefix = Path(command("config")["prefix"])
    for header in prefix.glob("include/*.h"):
        shutil.copy(header, folder)
    build_program(folder, prefix / "lib", scratch / "program")
    with (folder / "program.txt").open("w") as output:
        environment = os.environ | {"LD_LIBRARY_PATH": str(prefix / "lib")}
        subprocess.run([scratch / "program"], stdout=output, env=environment, check=True)
    symbols = ["nm", "-D", "--defined-only", "--format=just-symbols", prefix / "lib/libacii_xc.so"]
    expected["symbols"] = subprocess.check_output(symbols, text=True).split()
    (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
    (folder / "names.json").write_text(json.dumps(public_names(), indent=1) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        write(Path(sys.argv[1]).resolve(), Path(temporary))
