"""Constantin, Jana, Śmiga, Della Sala, J. Chem. Phys. 159, 244111 (2023)."""

import numpy as np
from scipy.integrate import trapezoid

from .. import systems
from .._base.arrays import Array
from ..interpolation import Interpolation
from ..systems.gases import uniform_energy
from ..systems.plots import Panel
from ..systems.spheres import jellium_radius
from . import common
from .common import PW92, TPSS_C, correlations, integrands, mean_percent_error, rows
from .items import Run, item

_SIZES: tuple[int, ...] = (
    8,
    18,
    20,
    34,
    40,
    58,
    92,
    132,
    138,
    186,
    196,
    254,
    338,
    398,
    438,
    440,
    508,
    556,
    612,
)
_SIZES += (638, 676, 758, 832, 912)
_TABLE_1 = """
ISI      33.7  27.0  22.8  19.9
revISI   20.9  15.5  12.2  10.0
SPL      83.9  72.4  64.4  58.5
LB      104.4  91.4  82.1  75.0
UEG-ISI   4.7   3.8   3.4   3.1
genISI    4.0   1.8   0.9   0.6
LDA       9.7   8.7   8.2   7.9
"""
_SMALL_SYSTEMS = ("Hooke", "Exp.", "He", "Be", "Ne")
_TABLE_2 = """
winf    -0.743 -0.910 -1.500 -4.020 -20.000
wprime   0.208  0.308  0.621  2.590  22.000
w0      -0.515 -0.625 -1.025 -2.674 -12.084
slope   -0.101 -0.093 -0.101 -0.250  -0.938
SPL     -0.036 -0.035 -0.042 -0.106  -0.420
LB      -0.038 -0.037 -0.044 -0.110  -0.432
ISI     -0.037 -0.036 -0.043 -0.104  -0.410
revISI  -0.037 -0.036 -0.043 -0.104  -0.405
UEG-ISI -0.061 -0.064 -0.086 -0.144  -0.474
genISI  -0.040 -0.038 -0.043 -0.108  -0.411
"""
_MODELS = ("isi", "revisi", "spl", "lb", "uegisi", "genisi")
_DRAWN = ("isi", "revisi", "uegisi", "genisi")


@item("genisi-table1", "standard", "Correlation of 24 jellium spheres: mean error against TPSS (%)")
def table_1(run: Run) -> None:
    published = rows(_TABLE_1)
    for column, rs in enumerate((2, 3, 4, 5)):
        run.progress(f"rs = {rs}")
        spheres = [systems.jellium(size, rs) for size in _SIZES]
        each = [_ingredients(sphere) for sphere in spheres]
        found = correlations(_MODELS, {key: [w[key] for w in each] for key in each[0]})
        found["LDA"] = np.array([sphere.energy(PW92) for sphere in spheres])
        reference = [sphere.energy(TPSS_C) for sphere in spheres]
        for name, energies in found.items():
            error = mean_percent_error(energies, reference)
            run.compare(f"rs={rs} {name}", error, published[name][column], 0.5)


@item("genisi-table2", "quick", "Correlation energies from exact ingredients (Ha)")
def table_2(run: Run) -> None:
    table = {name: np.array(row) for name, row in rows(_TABLE_2).items()}
    w = {key: table[key] for key in ("w0", "winf", "wprime")} | {"gl2": table["slope"] / 2}
    for name, energies in correlations(_MODELS, w).items():
        run.compare_row(name, dict(zip(_SMALL_SYSTEMS, energies, strict=True)), table[name], 1e-3)


@item("genisi-fig1", "quick", "The fit of UEG-ISI's d to the uniform gas")
def figure_1(run: Run) -> None:
    rs, d = np.linspace(1, 10, 901), np.linspace(0, 7, 141)
    gas, exact = systems.uniform_gas_3d(rs), uniform_energy(PW92, rs)
    errors = trapezoid(np.abs(_uegisi(d[:, None], gas) - exact), rs)
    others = {
        name: trapezoid(np.abs(energies - exact), rs)
        for name, energies in correlations(("isi", "revisi", "uegisi"), gas).items()
    }
    run.compare("best d", d[np.argmin(errors)], 3.5, 0.05)
    run.compare("error at d=0", errors[0], 0.138, 1e-3)
    run.compare("error at d=0.74", np.interp(0.74, d, errors), 0.08, 5e-3)
    run.compare("error of UEG-ISI", others.pop("UEG-ISI"), 0.003, 5e-4)
    curves = {name: np.full_like(d, error) for name, error in others.items()} | {"UEG-ISI": errors}
    run.plot(Panel("$d$", r"$\int_1^{10} |\Delta\epsilon_c|\,dr_s$ (Ha bohr)", d, curves))


@item("genisi-fig2", "quick", "Correlation energy of the uniform gas")
def figure_2(run: Run) -> None:
    dense = correlations(_MODELS, systems.uniform_gas_3d(1e-8))
    run.compare("SPL: rs ec", 1e-8 * dense["SPL"], -0.44196, 5e-4)
    run.compare("ISI: sqrt(rs) ec at rs=0", 1e-4 * dense["ISI"], -0.1736, 5e-4)
    run.compare("revISI: sqrt(rs) ec at rs=0", 1e-4 * dense["revISI"], -0.130, 1e-3)
    run.compare("UEG-ISI: ec at rs=0", dense["UEG-ISI"], -0.086, 1e-3)
    rs = np.linspace(0.05, 10, 300)
    curves = {"exact (PW92)": uniform_energy(PW92, rs)}
    curves |= correlations(("isi", "revisi", "uegisi", "spl"), systems.uniform_gas_3d(rs))
    curves["SPL and LB"] = curves.pop("SPL")
    run.plot(Panel(common.RS, common.EPSILON_C, rs, curves, ylim=(-0.16, 0)))


@item("genisi-fig4", "quick", "The jellium sphere of 912 electrons at rs = 4")
def figure_4(run: Run) -> None:
    sphere = common.lda_jellium(912, 4)
    run.compare("TPSS", sphere.energy(TPSS_C), -27.525, 0.005)
    x = sphere.r / jellium_radius(912, 4)
    shown = (x > 0.01) & (x < 1.05)
    curves = {name: values[shown] for name, values in _reduced_derivatives(sphere).items()}
    run.plot(Panel("$r/R$", "reduced derivative", x[shown], curves, ylim=(-0.15, 0.3)))
    _adiabatic_connection(run, sphere, (-34.856, -31.605, -26.689, -27.759))


@item("genisi-fig6", "quick", "The noble atom with Z = 290")
def figure_6(run: Run) -> None:
    atom = common.lda_atom(290)
    rs = np.cbrt(3 / (4 * np.pi * np.maximum(atom.density, 1e-30)))
    run.compare("rs at the nucleus", rs[0], 0.0024, 1e-4)
    curves = _reduced_derivatives(atom) | {"rs (bohr)": rs}
    shown = (atom.r > 1e-4) & (atom.r < 8)
    curves = {name: values[shown] for name, values in curves.items()}
    run.plot(Panel(common.RADIUS, "s, q and rs", atom.r[shown], curves, xscale="log", ylim=(-1, 2)))
    _adiabatic_connection(run, atom, (-25.240, -24.895, -10.613, -24.924))
    alpha = np.linspace(0, 100, 300)
    run.plot(
        Panel(
            common.COUPLING, common.INTEGRAND, alpha, integrands(_DRAWN, alpha, _ingredients(atom))
        )
    )


def _adiabatic_connection(run: Run, system: systems.Solution, published: tuple[float, ...]) -> None:
    w, alpha = _ingredients(system), np.linspace(0, 1, 201)
    for (name, energy), printed in zip(correlations(_DRAWN, w).items(), published, strict=True):
        run.compare(name, energy, printed, 0.005 * abs(printed))
    run.plot(Panel(common.COUPLING, common.INTEGRAND, alpha, integrands(_DRAWN, alpha, w)))


def _ingredients(system: systems.Solution) -> dict[str, float]:
    """Section III: exact exchange, and TPSS's limits."""
    limits = {kind: system.energy(f"mgga_{kind}_tpss") for kind in ("gl2", "winf", "wprime")}
    return {"w0": system.exact_exchange, **limits}


def _reduced_derivatives(system: systems.Solution) -> dict[str, Array]:
    r, n = system.r, np.maximum(system.density, 1e-30)
    laplacian = system.grid.gradient(system.gradient) + 2 * system.gradient / r
    return {
        "gradient s": system.reduced_gradient,
        "Laplacian q": laplacian / (4 * (3 * np.pi**2 * n) ** (2 / 3) * n),
    }


def _uegisi(d: Array, gas: dict[str, Array]) -> Array:
    """UEG-ISI with any d. It is revISI, with the E_GL2 that gives revISI that d (Eq. A11)."""
    gl2 = -(1 + d) * (gas["w0"] - gas["winf"]) ** 3 / (8 * gas["wprime"] ** 2)
    energies: Array = Interpolation("revisi").correlation(**gas | {"gl2": gl2})
    return energies
