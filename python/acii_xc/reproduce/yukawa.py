"""Constantin, Sarcinella, Fabiano, Della Sala, Phys. Rev. B 104, 165114 (2021)."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from scipy.integrate import trapezoid

from .. import systems
from .._base.arrays import Array
from .._library import catalog
from ..systems.configurations import element_name
from ..systems.gases import uniform_energy
from ..systems.plots import Panel
from ..systems.spheres import jellium_potential, jellium_radius
from ..yukawa import linear_response, y
from . import common
from .checkpoints import Numbers
from .common import PW92, TPSS_X, lda_atom, mean_percent_error, rows
from .items import Run, item

_EXCHANGE = {"LDA": "lda_x", "PBE": "gga_x_pbe", "TPSS": TPSS_X}
_EXCHANGE |= {name: name for name in ("YUKx0", "YUKx1", "YUKx2")}
_WITH_SCAN = _EXCHANGE | {"SCAN": "mgga_x_scan"}
_ATOMS = ("He", "Ne", "Ar")
_ETA = r"$\eta = k/2k_F$"

# F_x(0), the error of E_x in %, and v_x(0), for He, Ne and Ar. NaN stands for no entry.
_TABLE_1 = """
YUKx0 0.65  -6.93 -1.52   0.67 -1.75 -8.47   0.68 -2.01 -15.45
YUKx1 0.73 -10.39 -1.49   0.75 -3.15 -8.41   0.75 -2.57 -15.39
YUKx2 0.75   0    -1.65   0.68 -2.41   nan   0.69 -0.88    nan
LDA   1    -13.65 -1.48   1    -8.67 -8.27   1    -7.58 -15.21
PBE   1     -0.84  -inf   1.03 -0.12  -inf   1.03 -0.53   -inf
TPSS  1.13   0.63   nan   1.13  0.79  -inf   1.13  0.19   -inf
"""
# Mean errors in % and in Ha, at rs = 2 and 4.
_TABLE_2 = """
LDA   4.03 0.256  4.13 0.142
PBE   0.68 0.038  0.59 0.016
TPSS  0.91 0.058  0.73 0.024
SCAN  0.18 0.015  0.51 0.018
YUKx0 0.87 0.036  1.40 0.030
YUKx1 1.83 0.088  2.56 0.075
YUKx2 1.09 0.080  1.31 0.047
"""
# rs = 2 to 6, for 58 electrons and then for 92.
_TABLE_3 = """
LDA   0.60 0.58 0.59 0.49 0.34  0.46 0.60 0.73 0.73 0.63
PBE   0.50 0.89 1.20 1.27 1.27  0.78 1.49 2.08 2.23 2.14
TPSS  0.43 0.78 1.07 1.13 1.13  0.69 1.33 1.89 2.00 1.97
SCAN  0.45 0.84 1.08 1.02 1.01  1.01 1.53 1.90 1.80 1.84
YUKx0 0.53 0.61 0.64 0.55 0.41  0.43 0.69 0.83 0.78 0.59
YUKx1 0.62 0.63 0.63 0.53 0.39  0.48 0.63 0.74 0.70 0.49
YUKx2 0.40 0.58 0.69 0.67 0.59  0.56 0.95 1.31 1.30 1.26
"""


@item("yukawa-table1", "quick", "Exchange of noble atoms, in all and at the nucleus")
def table_1(run: Run) -> None:
    for i, element in enumerate(_ATOMS):
        atom = lda_atom(element)
        near, nearer = np.searchsorted(atom.r, atom.r[0] * np.array([1000, 100]))
        run.compare(
            f"{element} exact F_x(0)", atom.enhancement("hf")[nearer], (0.75, 0.79, 0.79)[i], 0.02
        )
        for key, row in rows(_TABLE_1).items():
            name, (factor, error, potential) = _EXCHANGE[key], row[3 * i : 3 * i + 3]
            run.compare(f"{element} {key} F_x(0)", atom.enhancement(name)[nearer], factor, 0.02)
            run.compare(f"{element} {key} error (%)", _percent_error(atom, name), error, 0.05)
            if not np.isnan(potential):
                outer, inner = atom.potential(name)[[near, nearer]]
                # Over this decade of r, a potential that goes as 1/r grows tenfold.
                found = inner * np.inf if inner / outer > 5 else inner
                run.compare(f"{element} {key} v_x(0) (Ha)", found, potential, 0.02)


@item("yukawa-table2", "quick", "Exchange of seven jellium spheres: mean errors")
def table_2(run: Run) -> None:
    for i, rs in enumerate((2, 4)):
        spheres = [common.lda_jellium(size, rs) for size in (8, 18, 20, 34, 40, 58, 92)]
        exact = np.array([sphere.exact_exchange for sphere in spheres])
        for key, row in rows(_TABLE_2).items():
            found = np.array([sphere.energy(_WITH_SCAN[key]) for sphere in spheres])
            run.compare(f"rs={rs} {key} (%)", mean_percent_error(found, exact), row[2 * i], 0.02)
            run.compare(f"rs={rs} {key} (Ha)", np.abs(found - exact).mean(), row[2 * i + 1], 0.002)


@item("yukawa-table3", "long", "Exchange response of jellium spheres to a wave: mean error (%)")
def table_3(run: Run) -> None:
    for column, (size, rs) in enumerate((size, rs) for size in (58, 92) for rs in range(2, 7)):
        label = f"Z={size} rs={rs}"
        errors = run.checkpoints.step(label, partial(_response_errors, size, rs))
        for key, row in rows(_TABLE_3).items():
            run.compare(f"{label} {key}", errors[key], row[column], 0.05)


@item("yukawa-fig1", "quick", "Exchange response of the uniform gas")
def figure_1(run: Run) -> None:
    eta = np.linspace(0, 4, 201)
    names = {"LDA": "lda_x", "PBE": "gga_x_pbe", "PBEsol": "gga_x_pbe_sol"}
    curves = _responses(names | {"YUKx0": "YUKx0", "YUKx1": "YUKx1"}, eta, rs=2)
    printed = {
        "YUKx0 (Eq. 6)": (10.8**2 + 14 * 10.8 * eta**2 - 8 * eta**4) / (4 * eta**2 + 10.8) ** 2,
        "YUKx1 (Eq. 12)": 27 * (5 * eta**2 + 3) / (5 * eta**2 + 9) ** 2,
    }
    for name, curve in printed.items():
        run.compare(f"{name}: largest gap", np.abs(curves[name[:5]] - curve).max(), 0, 1e-6)
    run.plot(Panel(_ETA, r"$\gamma_x$", eta, curves, ylim=(0, 2)))


@item("yukawa-fig2", "quick", "Exchange enhancement factors of noble atoms")
def figure_2(run: Run) -> None:
    names = {"exact": "hf"} | {key: _EXCHANGE[key] for key in ("TPSS", "YUKx0", "YUKx1", "YUKx2")}
    for element in _ATOMS:
        atom = lda_atom(element)
        curves = {key: atom.enhancement(name) for key, name in names.items()}
        run.plot(_radial(atom, "$F_x$", curves, element, ylim=(0.6, 1.8)))


@item("yukawa-fig3", "standard", "Error of the exchange energy of atoms up to Z = 292")
def figure_3(run: Run) -> None:
    for extra, family in enumerate(("noble", "alkali", "alkaline earth")):
        run.progress(family)
        numbers = np.array(common.NOBLE_ATOMS) + extra
        atoms = [systems.atom(int(z)) for z in numbers]
        curves = {
            key: [_percent_error(atom, name) for atom in atoms] for key, name in _EXCHANGE.items()
        }
        title = f"{family}, from {element_name(numbers[0])}"
        run.plot(
            Panel(
                "$Z^{-1/3}$", "error of $E_x$ (%)", numbers ** (-1 / 3), curves, title, marked=True
            )
        )


@item("yukawa-fig4", "quick", "Exchange potentials of noble atoms")
def figure_4(run: Run) -> None:
    for element in _ATOMS:
        atom = lda_atom(element)
        curves = {key: atom.potential(_EXCHANGE[key]) for key in ("LDA", "PBE", "YUKx0", "YUKx1")}
        run.plot(_radial(atom, "$v_x$ (Ha)", curves, element, (1.4 * curves["LDA"][0], 0), end=10))


@item("yukawa-fig5", "quick", "The parts of the YUKx0 potential of neon")
def figure_5(run: Run) -> None:
    atom, alpha, step = lda_atom("Ne"), catalog.info("YUKx0").yukawa_alpha, 1.01
    assert alpha is not None
    total, local = atom.potential("YUKx0"), atom.energy_per_electron("YUKx0")
    # The energy density is a constant times n u, and u feels the local n through α n^(1/3).
    above, below = (y(atom.grid, atom.rho, alpha * f) / f**2 for f in (step, 1 / step))
    with np.errstate(invalid="ignore", divide="ignore"):  # beyond the last electrons
        screening = local * np.log(above / below) / (6 * np.log(step))
    curves = {"total": total, "v(0)": local, "v(1)": total - local - screening, "v(2)": screening}
    run.plot(_radial(atom, "$v_x$ (Ha)", curves, end=2))


@item("yukawa-fig7", "quick", "Correlation response of the uniform gas")
def figure_7(run: Run) -> None:
    eta = np.linspace(0, 8, 201)
    names = {
        "LDA": "lda_c_chachiyo",
        "PBE": "gga_c_pbe",
        "PBEsol": "gga_c_pbe_sol",
        "YUKc": "YUKc",
    }
    for rs, beta in ((2, 0.005), (5, 0.007)):
        start, near = linear_response("YUKc", [0, 0.01], rs=rs)
        run.compare(f"beta at rs={rs}", (start - near) / (1.5 * np.pi**2 * 1e-4), beta, 5e-4)
        radii = rs + np.array([-1e-4, 1e-4])
        slope = np.diff(radii * uniform_energy("lda_c_chachiyo", radii))[0] / 2e-4
        limit = np.full_like(eta, -2 * np.pi * rs / np.cbrt(9 * np.pi / 4) * slope)
        curves = _responses(names, eta, rs) | {"exact limit": limit}
        run.plot(Panel(_ETA, r"$\gamma_c$", eta, curves, f"$r_s$ = {rs}", ylim=(-0.1, 0.3)))


@item("yukawa-fig8", "quick", "Correlation energy per electron")
def figure_8(run: Run) -> None:
    names = {"LDA": PW92, "YUKc": "ylda_c_yukc_pw", "PBE": "gga_c_pbe"}
    sphere, neon = common.lda_jellium(92, 2), common.hartree_fock_atom("Ne")
    cases = (
        (
            "jellium",
            sphere,
            (-3.9005, -3.8843, -3.5195),
            "$r/R$",
            sphere.r / jellium_radius(92, 2),
            1.5,
        ),
        ("Ne", neon, (-0.7428, -0.7188, -0.3510), common.RADIUS, neon.r, 3),
    )
    for title, system, published, xlabel, x, end in cases:
        run.compare_row(
            title, {key: system.energy(name) for key, name in names.items()}, published, 1e-3
        )
        curves = {key: system.energy_per_electron(name)[x < end] for key, name in names.items()}
        run.plot(Panel(xlabel, common.EPSILON_C, x[x < end], curves, title))


@item("yukawa-fig9", "quick", "Correlation potential of neon")
def figure_9(run: Run) -> None:
    atom = lda_atom("Ne")
    names = {"LDA": "lda_c_chachiyo", "PBE": "gga_c_pbe", "YUKc": "YUKc"}
    curves = {key: atom.potential(name) for key, name in names.items()}
    run.plot(_radial(atom, "$v_c$ (Ha)", curves, ylim=(-0.2, 0.1)))


@item("yukawa-fig10", "quick", "Exchange-correlation response of the uniform gas")
def figure_10(run: Run) -> None:
    eta = np.linspace(0, 8, 201)
    names = {
        "LDA and PBE": "gga_x_pbe+gga_c_pbe",
        "PBEsol": "PBEsol",
        "YUKx0+YUKc": "YUKx0+YUKc",
        "YUKx1+YUKc": "YUKx1+YUKc",
    }
    for rs in (2, 5):
        curves = _responses(names, eta, rs)
        run.plot(Panel(_ETA, r"$\gamma_{xc}$", eta, curves, f"$r_s$ = {rs}", ylim=(-0.5, 1.6)))


def _percent_error(system: systems.Solution, name: str) -> float:
    return 100 * (system.energy(name) / system.exact_exchange - 1)


def _responses(names: Mapping[str, str], eta: Array, rs: float) -> dict[str, Array]:
    return {key: linear_response(name, eta, rs=rs) for key, name in names.items()}


def _response_errors(size: int, rs: float) -> Numbers:
    """Eqs. 21 to 23. The occupations stay those of the sphere without the wave."""
    wavenumbers, energies = np.linspace(0, 2.1, 43), []
    for kappa in wavenumbers:
        sphere = systems.jellium(size, rs, perturbation=partial(_wave, size, rs, kappa))
        energies.append([sphere.exact_exchange, *map(sphere.energy, _WITH_SCAN.values())])
    responses = 100 * np.array(energies) / energies[0]
    errors = trapezoid(np.abs(responses[:, 1:] - responses[:, :1]), wavenumbers, axis=0) / 2.1
    return dict(zip(_WITH_SCAN, errors, strict=True))


def _wave(size: int, rs: float, kappa: float, r: Array) -> Array:
    return jellium_potential(size, rs, r) * np.sin(kappa * r) / 50


def _radial(
    atom: systems.Solution,
    ylabel: str,
    curves: Mapping[str, Array],
    title: str = "",
    ylim: tuple[float, float] | None = None,
    end: float = 4,
) -> Panel:
    shown = (atom.r > 2e-3) & (atom.r < end)
    curves = {name: values[shown] for name, values in curves.items()}
    return Panel(common.RADIUS, ylabel, atom.r[shown], curves, title, xscale="log", ylim=ylim)
