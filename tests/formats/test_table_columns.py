"""The names of a table's columns, and tables too long to be read in one piece."""

import tracemalloc

import numpy as np
import pytest
from support import cli, printed

from acii_xc.formats import read_grid, table
from acii_xc.formats.names import recognise
from acii_xc.formats.table import read_table

pytestmark = pytest.mark.filterwarnings("error")

SPELLINGS = {
    "rho": "rho_tot|total_density|Electron Density|n_total|ρ(r)|rho_au|rho (e/bohr^3)|n [1/a0³]"
    "|rho(r) [a.u.]|rho{bohr**-3}|density(total)",
    "rho_up": "alpha_density|rho_spin_up|ρ↑|rho(a) [au]",
    "grad": "∇ρ|grad_norm|∂ρ/∂r|grad(rho) [bohr^-4]",
    "tau": "kinetic energy density|KED|tau (Ha/bohr^3)",
    "r": "r/bohr|R (Bohr)|radii",
    "weights": "quadrature_weight|wt",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings(name):
    for label in SPELLINGS[name].split("|"):
        assert recognise(label) == name, label
        if name not in ("rho", "rho_up"):
            assert name in read_table(f"rho;{label}\n1;2\n").arrays()
        elif name == "rho":
            assert read_table(f"w;{label}\n1;2\n").inputs["rho"] == 2


def test_what_only_resembles_a_name():
    assert not any(map(recognise, ["√ρ", "∇³ρ", "spin_density", "core_density", "log(rho)"]))
    assert recognise("|grad rho|^2") == "sigma"


def test_the_plainest_of_two_names_is_read():
    grid = read_table("rho_tot rho(core) rho\n1 2 3\n")
    assert grid.inputs["rho"] == 3 and grid.ignored == ("rho_tot", "rho(core)")


@pytest.mark.parametrize(
    "label", ["rho(1/A3)", "rho(Å⁻³)", "rho{nm-3}", "rho[4pi*r^2]", "(4πr²)rho", "rho(x10^3)"]
)
def test_a_bracket_that_changes_the_meaning_is_refused(label):
    with pytest.raises(ValueError, match=r"atomic units|a factor"):
        read_table(f"w;{label}\n1;2\n")


@pytest.mark.parametrize("label", ["rho(valence)", "rho[2]", "rho(1s)", "rho(milli a.u.)"])
def test_a_bracket_that_is_not_understood_gets_a_warning(label):
    with pytest.warns(UserWarning, match="bracket .* is not understood"):
        assert read_table(f"w;{label}\n1;2\n").inputs["rho"] == 2


def test_columns_named_by_the_user(tmp_path, capsys):
    r = np.geomspace(1e-5, 20, 400)
    path, columns = tmp_path / "fort.7", np.c_[r, -1 / r, np.exp(-2 * r) / np.pi]
    for header in ("", "hydrogen\n400", "radius potential f(r)"):
        np.savetxt(path, columns, header=header, comments="")
        found = printed(capsys, "eval", "--columns", "r,_,rho", "--xc", "lda_x", path)
        assert found["energies"]["lda_x"] == pytest.approx(-81 / 256 * np.cbrt(3 / np.pi**2))
        assert len(found["notes"]) == ("400" in header)
    assert "--columns r,rho" in cli(capsys, "eval", path)[2]
    assert "line 2: " in cli(capsys, "eval", path, "--columns", "r,rho")[2]
    assert "does not name the density" in cli(capsys, "eval", path, "--columns", "r,v,f")[2]
    assert "none.cube: No such file" in cli(capsys, "eval", "--xc", "lda_x", "none.cube")[2]
    path.write_text("1 ****\n2 3\n")
    assert "line 1: " in cli(capsys, "eval", path, "--columns", "w,rho")[2]


@pytest.mark.parametrize("row", ["Total,0.6,4", "Sum:,,4", "mean,0.2,1.33"])
def test_a_labelled_summary_row_is_left_out(row):
    with pytest.warns(UserWarning, match="line 5, .* is a summary"):
        grid = read_table(f"label,rho,w\na,0.3,1\nb,0.1,2\nc,0.2,1\n{row}\n")
    assert grid.weights.tolist() == [1, 2, 1]


def test_a_row_of_sums_without_a_label_gets_a_warning():
    with pytest.warns(UserWarning, match="last row is the sum"):
        read_table("rho,w\n0.3,1\n0.1,2\n0.2,1\n0.6,4\n")
    assert read_table("spin,rho\ntotal,1\ntotal,2\ntotal,3\n").shape == (3,)


def test_each_piece_of_a_long_table_is_checked(monkeypatch):
    monkeypatch.setattr(table, "_PIECE_CHARACTERS", 500)
    values = np.random.default_rng(0).random(300).round(4)
    rows = ["w rho", *(f"1.0 {value:.3E}" for value in values), ""]
    expected = [float(row[4:]) for row in rows[1:-1]]

    def read(place, row):
        return read_table("\n".join([*rows[:place], row, *rows[place:]]))

    for place in (40, 150, 290):
        assert read(place, "\n# a comment").inputs["rho"].tolist() == expected
        for row in ("1.0 nan", "1.0", "1.0 2.0 3.0", "1.0 0,5"):
            with pytest.raises(ValueError, match=f"line {place + 1}"):
                read(place, row)
    with pytest.raises(ValueError, match="line 301: the file seems cut short"):
        read_table("\n".join(rows)[:-2])


def test_a_table_takes_less_memory_than_its_text(tmp_path, monkeypatch):
    monkeypatch.setattr(table, "_PIECE_CHARACTERS", 1 << 15)
    path = tmp_path / "a.txt"
    np.savetxt(path, np.random.default_rng(0).random((20_000, 6)), header="x y z w ρ tau")
    read_table("w rho\n1 1\n")  # builds the list of spellings
    tracemalloc.start()
    try:
        assert read_grid(path).shape == (20_000,)
        assert tracemalloc.get_traced_memory()[1] < 0.6 * path.stat().st_size
    finally:
        tracemalloc.stop()
