"""Constantin, Śmiga, Della Sala, Phys. Rev. B 109, 235129 (2024)."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np

from .. import systems
from .._base.arrays import Array
from ..interpolation import Interpolation
from ..systems.gases import uniform_energy
from ..systems.plots import Panel
from . import common, molecules
from . import genisi2_data as data
from .checkpoints import Numbers
from .common import PW92, correlations, integrands, rows
from .items import Run, item

_EV_PER_HARTREE = 27.211386
_MOLECULAR_TOLERANCE = 3e-3
_MODELS = ("isi", "revisi", "spl", "lb", "uegisi", "genisi", "genisi2")
_WELL_RS = (1, 3, 5)
# The 2D gas from rs = 0, the 3D gas from rs = 1, and the 3D gas from rs = 0.
_TABLE_2 = """
ISI      5.0  45.0 59.4
revISI   4.3  27.3 37.7
SPL      6.6 241.5  inf
LB      17.2 241.5  inf
UEG-ISI 18.9   0.9  2.4
genISI   8.9   0.9  2.4
genISI2  2.5   0.9  2.4
"""
_TABLE_4_SEMILOCAL = """
PBE    -0.45366 -0.45639 -0.49941
r2SCAN -0.44804 -0.45034 -0.5
M06    -0.43481 -0.43552 -0.49958
"""
_SEMILOCAL = {
    "PBE": "gga_x_pbe+gga_c_pbe",
    "r2SCAN": "r2SCAN",
    "M06": "libxc:hyb_mgga_x_m06+libxc:mgga_c_m06",
}


@item("genisi2-table1", "quick", "Correlation energies from exact ingredients (mHa, sign reversed)")
def table_1(run: Run) -> None:
    for system, w in data.TABLE_I_INGREDIENTS.items():
        for name, printed in data.TABLE_I[system].items():
            if name != "exact":
                model = Interpolation(name)
                run.compare(f"{system} {model.label}", -1e3 * model.correlation(**w), printed, 0.2)


@item(
    "genisi2-table2", "standard", "Correlation of the uniform gases: mean error up to rs = 10 (%)"
)
def table_2(run: Run) -> None:
    published, pw92 = rows(_TABLE_2), partial(uniform_energy, PW92)
    cases: dict[
        str, tuple[Callable[[Array], dict[str, Array]], Callable[[Array], Array], float]
    ] = {
        "2D from rs=0": (systems.uniform_gas_2d, _exact_2d, 0),
        "3D from rs=1": (systems.uniform_gas_3d, pw92, 1),
        "3D from rs=0": (systems.uniform_gas_3d, pw92, 0),
    }
    for column, (case, (gas, exact, start)) in enumerate(cases.items()):
        # The midpoint rule in √rs, in which an error that grows as 1/√rs is smooth.
        edges = np.linspace(np.sqrt(start), np.sqrt(10), 2001)
        rs, weights = ((edges[1:] + edges[:-1]) / 2) ** 2, np.diff(edges**2) / (10 - start)
        for name, energies in correlations(_MODELS, gas(rs)).items():
            errors = 100 * np.abs(energies / exact(rs) - 1)
            # An error that grows as fast as 1/rs has no integral from 0.
            diverges = start == 0 and abs(energies[0] / energies[1]) > 0.99 * rs[1] / rs[0]
            found = np.inf if diverges else weights @ errors
            run.compare(f"{case} {name}", found, published[name][column], 0.1)


@item("genisi2-table3", "long", "Ingredients and genISI2 from several kinds of orbitals (Ha)")
def table_3(run: Run) -> None:
    hartree_fock = cache(
        lambda atom: molecules.hartree_fock(molecules.build(atom, data.TABLE_III_BASIS))
    )
    for (system, orbitals), row in data.TABLE_III.items():
        label = f"{system} {orbitals}"
        if system == "harmonium" or orbitals in ("FCI", "CCSD(T)"):
            energy = Interpolation("genisi2").correlation(**row.ingredients)
            run.compare(f"{label} genisi2, from printed ingredients", energy, row.genisi2, 5e-4)
            continue
        found = run.checkpoints.step(
            label, partial(_table_3_row, partial(hartree_fock, system), orbitals)
        )
        for key, printed in row._asdict().items():
            unit = _EV_PER_HARTREE if key == "gap_ev" else 1
            run.compare(f"{label} {key}", found[key], printed, unit * _MOLECULAR_TOLERANCE)


@item("genisi2-table4", "quick", "Hydrogen, whole and with half an electron of each spin (Ha)")
def table_4(run: Run) -> None:
    whole = common.hartree_fock_atom("H")
    half = systems.atom("H", "hf", polarized=False)
    cases = (
        ("half@OEPx", half, half),
        ("half@exact", whole, whole.unpolarized()),
        ("H", whole, whole),
    )
    for column, (case, orbitals, atom) in enumerate(cases):
        base = orbitals.total_energy - orbitals.exact_exchange
        w = {kind: atom.energy(f"gga_{kind}_hpc") for kind in ("winf", "wprime")}
        w |= {"w0": atom.exact_exchange, "gl2": 0 if atom is whole else -np.inf}
        for name, row in data.TABLE_IV.items():
            label, correlation = "OEPx", 0.0
            if name != "oepx":
                label, correlation = Interpolation(name).label, Interpolation(name).correlation(**w)
            printed = list(row.values())[column]
            run.compare(
                f"{case} {label}", base + w["w0"] + correlation, printed, _MOLECULAR_TOLERANCE
            )
        for label, cells in rows(_TABLE_4_SEMILOCAL).items():
            total = base + atom.energy(_SEMILOCAL[label])
            run.compare(f"{case} {label}", total, cells[column], _MOLECULAR_TOLERANCE)


@item("genisi2-table5", "long", "Total energies on OEPx orbitals (Ha)")
def table_5(run: Run) -> None:
    for formula, row in data.TABLE_V.items():
        found = run.checkpoints.step(formula, partial(_table_5_row, formula))
        for name, printed in row.items():
            label = "MP2" if name == "mp2" else Interpolation(name).label
            run.compare(f"{formula} {label}", found[name], printed, _MOLECULAR_TOLERANCE)


@item("genisi2-fig2", "quick", "The adiabatic connection, from exact ingredients")
def figure_2(run: Run) -> None:
    alpha = np.linspace(0, 1, 101)
    for system in ("harmonium", "Ne"):
        curves = integrands(
            ("uegisi", "isi", "genisi", "genisi2"), alpha, data.TABLE_I_INGREDIENTS[system]
        )
        run.plot(Panel(common.COUPLING, common.INTEGRAND, alpha, curves, system))


@item("genisi2-fig3", "quick", "Ingredients of the quasi-2D well")
def figure_3(run: Run) -> None:
    run.compare("E_GL2 at L=0", systems.QuantumWell(1, 0).gl2, -0.1925, 1e-4)
    for rs in _WELL_RS:
        widths, w = _well_ingredients(rs)
        curves = {"W′∞": w["wprime"], "W′₀": 2 * w["gl2"], "W₀": w["w0"], "W∞": w["winf"]}
        local = [
            systems.QuantumWell(rs, width).energy(PW92) if width else np.nan for width in widths
        ]
        curves["LDA correlation"] = np.array(local)
        run.plot(Panel(common.WIDTH, "energy per electron (Ha)", widths, curves, f"$r_s$ = {rs}"))


@item("genisi2-fig4", "standard", "Correlation energy of the quasi-2D well")
def figure_4(run: Run) -> None:
    for rs in _WELL_RS:
        widths, w = _well_ingredients(rs)
        curves = correlations(("revisi", "uegisi", "genisi", "genisi2"), w)
        limit = {"exact 2D gas": ([0], _exact_2d(np.array([rs], dtype=float)))}
        run.plot(Panel(common.WIDTH, common.EPSILON_C, widths, curves, f"$r_s$ = {rs}", limit))


@item("genisi2-fig5", "standard", "Correlation energy of the 2D uniform gas")
def figure_5(run: Run) -> None:
    rs = np.linspace(0.1, np.sqrt(10), 150) ** 2
    exact, curves = _exact_2d(rs), correlations(_MODELS, systems.uniform_gas_2d(rs))
    errors = {name: 100 * (energies / exact - 1) for name, energies in curves.items()}
    run.plot(
        Panel(common.RS, common.EPSILON_C, rs, {"exact": exact} | curves, ylim=(-0.2, -0.02)),
        Panel(common.RS, "error (%)", rs, errors, ylim=(-5, 25)),
    )


@item("genisi2-fig7", "standard", "Stretched H2, spin-restricted, in aug-cc-pVTZ")
def figure_7(run: Run) -> None:
    curve = molecules.stretched_hydrogen(run.progress)
    base, w = curve["exchange only"], {key: curve[key] for key in ("w0", "gl2", "winf", "wprime")}
    models = ("isi", "revisi", "spl", "lb", "genisi", "genisi2")
    curves = {name: base + energies for name, energies in correlations(models, w).items()}
    curves |= {"GL2": base + w["gl2"], "exact (FCI)": curve["fci"]}
    distances = molecules.HYDROGEN_DISTANCES
    near = (distances > 1.1) & (distances < 1.8)
    close_up = {name: values[near] for name, values in curves.items()}
    run.plot(
        Panel("$R$ (bohr)", "total energy (Ha)", distances, curves, ylim=(-1.2, -0.88)),
        Panel("$R$ (bohr)", "total energy (Ha)", distances[near], close_up, "near equilibrium"),
    )


@item("genisi2-fig10", "quick", "Harmonium's ingredients, with a changing GL2 slope")
def figure_10(run: Run) -> None:
    w, models = data.TABLE_I_INGREDIENTS["harmonium"], ("isi", "genisi", "genisi2")
    slope, alpha = np.linspace(-0.2, 0, 201), np.geomspace(0.01, 1000, 200)
    run.plot(
        Panel("$W'_0$ (Ha)", "$E_c$ (Ha)", slope, correlations(models, {**w, "gl2": slope / 2})),
        Panel(
            common.COUPLING,
            common.INTEGRAND,
            alpha,
            integrands(models, alpha, w | {"gl2": -0.02}),
            "$W'_0$ = −0.04 Ha",
            xscale="log",
        ),
    )


def _exact_2d(rs: Array) -> Array:
    """Attaccalite et al., Phys. Rev. Lett. 88, 256601 (2002), from PySCF's Libxc."""
    libxc = molecules.pyscf().dft.libxc
    energies: Array = libxc.eval_xc(",lda_c_2d_amgb", 1 / (np.pi * rs**2), deriv=0)[0]
    return energies


def _well_ingredients(rs: float) -> tuple[Array, dict[str, Array]]:
    widths = np.linspace(0, 1, 16) ** 2
    each = [systems.QuantumWell(rs, width).ingredients for width in widths]
    return widths, {key: np.array([w[key] for w in each]) for key in each[0]}


def _table_3_row(hartree_fock: Callable[[], Any], orbitals: str) -> Numbers:
    mf = hartree_fock()
    if orbitals in data.TABLE_III_XC:
        kohn_sham = molecules.pyscf().dft.RKS(mf.mol, xc=data.TABLE_III_XC[orbitals])
        mf = molecules.converged(kohn_sham.set(_eri=mf._eri), mf.make_rdm1())
    found = molecules.adiabatic(mf, "oepx" if orbitals == "OEPx" else None)
    return {**found.ingredients, "genisi2": found.e_corr, "gap_ev": _EV_PER_HARTREE * found.gap}


def _table_5_row(formula: str) -> Numbers:
    mf = molecules.hartree_fock(molecules.build(formula, data.TABLE_V_BASIS[formula]))
    found = molecules.adiabatic(mf, "oepx")
    totals = {name: found.total(name) for name in data.TABLE_V[formula] if name != "mp2"}
    return totals | {"mp2": mf.MP2().run().e_tot}
