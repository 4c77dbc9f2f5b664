"""Reading and writing grid files. tests/cli/test_commands.py has what `eval` computes from them."""

import io
import re
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from acii_xc.formats import read_grid, write_grid

TABLE = """\
weights rho grad_x grad_y grad_z
1.5000E+00 2.0000E-01 1.0000E+00 -2.0000E+00 2.0000E+00
2.5000E+00 3.0000E-101 0.0000E+00 3.0000E+00 4.0000E+00
5.0000E-01 4.0000E-02 0.0000E+00 0.0000E+00 -5.0000E-01
"""
CUBE = """\
Title 1 2 3
1 2.0 3.0 4.0
1 -1.0 0.0 0.5
2 0.5 0.1 0.0
1 0.0 0.6 0.0
4 0.2 0.0 0.7
8 8.0 0.0 0.0 1.0
1.0000E-01 2.0000E-01 -3.0000E-101 4.0000E-01
5.0000E-01 6.0000E-01 7.0000E-01 8.0000E-11
"""
SAVED = {
    "clean": str.encode,
    "mark": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: t.encode("utf-16"),
    "crlf": lambda t: t.replace("\n", "\r\n").encode(),
    "code page": lambda t: t.replace("\n", " # Ångström\n", 1).encode("cp1252"),
    "no last break": lambda t: t.rstrip().encode(),
    "D": lambda t: t.replace("E", "D").encode(),
    "bare exponent": lambda t: t.replace("E-101", "-101").encode(),
    "case": lambda t: t.swapcase().encode(),
    "title": lambda t: f"Density of run 3\n1500\n\n{t}".encode(),
    "comments": lambda t: t.replace("\n", " ! a b\n\n# rho and w, 1 2\n").encode(),
    "padding": lambda t: t.replace(" ", " \t\t ").replace("\n", "  \n  ").encode(),
    **{s: lambda t, s=s: t.replace(" ", s).encode() for s in (",", ", ", ";", "\t")},
}


def read(folder, content, name="grid"):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_grid(folder / name)


def assert_is_the_table(grid):
    assert grid.weights.tolist() == [1.5, 2.5, 0.5]
    assert {k: a.tolist() for k, a in grid.inputs.items()} == {
        "rho": [0.2, 3e-101, 0.04],
        "sigma": [9, 25, 0.25],
    }


@pytest.mark.parametrize("how", SAVED)
def test_files_read_the_same_however_they_were_saved(how, tmp_path):
    assert_is_the_table(read(tmp_path, SAVED[how](TABLE)))
    cube = read(tmp_path, SAVED[how](CUBE))
    assert cube.inputs["rho"].tolist() == [[[0.1, 0.2, -3e-101, 0.4]], [[0.5, 0.6, 0.7, 8e-11]]]
    assert cube.box.cell.tolist() == [[1, 0.2, 0], [0, 0.6, 0], [0.8, 0, 2.8]]
    assert cube.box.atoms.tolist() == [[8, 8, 0, 0, 1]]


@pytest.mark.parametrize(
    "text",
    [
        "# " + TABLE,
        f"```\n{TABLE}```\n",
        "r and rho of helium\nZ = 2\n# columns: " + TABLE,
        "sep=;\n" + TABLE.replace(" ", ";").replace(".", ",").replace("\n", ";\n;;;;;\n"),
        TABLE.replace(".", ","),
        re.sub(r"(\S+)", r'"\1"', TABLE.replace(".", ",")).replace(" ", ","),
        re.sub(r"(?m)^(.+)$", r"| \1 |", TABLE.replace(" ", " | ")).replace(
            "\n", "\n|---|---|\n", 1
        ),
        TABLE.replace("weights rho grad_x grad_y grad_z", "W n(r) [a.u.] dRho/dx GY grad-z"),
        "," + TABLE.replace(" ", ",").rstrip().replace("\n", "\nsome text,"),
    ],
)
def test_other_habits_of_tables(text, tmp_path):
    assert_is_the_table(read(tmp_path, text))


def test_spins_and_the_two_meanings_of_y(tmp_path):
    head = "x y z w rho(b) rho(a) gx_a gy_a gz_a grad_down_x grad_down_y grad_down_z y_up y_dn"
    grid = read(tmp_path, f"{head}\n7 8 9 1 0.1 0.2 1 2 3 4 5 -6 0.3 0.4\n")
    found = {name: array.tolist() for name, array in grid.inputs.items()}
    assert found == {"rho": [[0.2, 0.1]], "sigma": [[14, -4, 77]], "y": [[0.3, 0.4]]}
    assert "y" not in read(tmp_path, "x y z rho\n1 2 3 4\n").inputs
    assert read(tmp_path, "y rho rho' rho^2\n2 4 5 6\n").inputs["y"] == 2


def test_cubes_with_touching_numbers_gradients_or_an_orbital_line(tmp_path):
    clean = read(tmp_path, CUBE).inputs["rho"]
    assert np.array_equal(read(tmp_path, CUBE.replace(" -3", "-3")).inputs["rho"], clean)
    with pytest.warns(UserWarning, match="orbitals"):
        orbital = read(tmp_path, CUBE.replace("1 -1.0", "-1 -1.0").replace("1.0\n", "1.0\n1 5\n"))
    assert np.array_equal(orbital.inputs["rho"], clean)
    grid = read(tmp_path, CUBE.replace("0.5\n", "0.5 4\n").replace("4 0.2", "1 0.2"))
    assert grid.inputs["rho"].ravel().tolist() == [0.1, 0.5]
    assert grid.inputs["sigma"].ravel() == pytest.approx([0.2, 0.85])


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.txt", "", "empty"),
        ("a.txt", "\x1f\x8b\x08\0\0\0abcdefghijklmnop", "neither text"),
        ("a.txt", TABLE[:-14], "line 4: it has 4 values, and line 1 names 5.*cut short"),
        ("a.txt", TABLE[:-2], "line 4: the file seems cut short"),
        ("a.txt", TABLE.partition("\n")[0], "line 1: no rows"),
        ("a.txt", TABLE.partition("\n")[2], "line 1: no line above"),
        ("a.txt", TABLE.replace("1.5000E+00 ", ""), "line 2: .* 5 columns that line 1 names"),
        ("a.txt", TABLE.replace("\n", "\nlost row\n", 1), "line 2: it has 2 values"),
        ("a.txt", TABLE.replace("4.0000E-02", "******"), "line 4, column 'rho': '\\*+' is not"),
        ("a.txt", TABLE.replace("4.0000E-02", "NaN"), "line 4, column 'rho': 'NaN' is not"),
        ("a.txt", TABLE.replace("4.0000E-02", "1_0"), "line 4, column 'rho'"),
        ("a.txt", TABLE.replace("2.5000E+00", "#N/A"), "line 3, column 'weights'"),
        ("a.txt", TABLE.replace("2.5", "2,5"), "line 3: .* one decimal mark"),
        ("a.txt", TABLE.replace("grad_z", "other"), "line 1: there is grad_x, but no grad_z"),
        ("a.txt", TABLE.replace("weights", "n"), "line 1: both 'n' and 'rho'"),
        ("a.txt", TABLE.replace("weights", "sigma"), "sigma is not the gradient squared"),
        ("a.csv", "w,rho\n1,2\n1,\n", "line 3, column 'rho': it is empty"),
        ("a.csv", "w,rho\nN/A,2\n1,2\n", "line 2: 'N/A,2' does not give a number"),
        ("a.csv", "w;rho\n1;1,234\n", "line 2: .* decimals or thousands"),
        ("a.txt", "r (Å) rho\n1 2\n", "line 1: .* atomic units"),
        ("a.txt", "r rho[e/A^3]\n1 2\n", "line 1: .* atomic units"),
        ("a.txt", "rho rho_up rho_down\n1 1 1\n", r"rho is not rho_up \+ rho_down"),
        ("a.txt", "rho_a rho_b grad_a grad_b\n1 1 1 1\n", "sigma_ud"),
        ("a.txt", "# acii-xc format_version 2\n" + TABLE, "newer"),
        ("a.cube", CUBE[:50], "line 4: a cube's header needs"),
        ("a.cube", CUBE[:-12], "line 9: the file is cut short: .* 8 values, not 7"),
        ("a.cube", CUBE[:-2], "line 9: the file seems cut short"),
        ("a.cube", CUBE + "\n1.0\n", "line 11: .* more follow"),
        ("a.cube", CUBE.replace("6.0000E-01", "six"), "line 9: 'six' is not"),
        ("a.cube", CUBE.replace("4 0.2", "-4 0.2"), "line 6: a negative count"),
        ("a.cube", CUBE.replace("4 0.2", "0 0.2"), "line 6: .* no points"),
        ("a.cube", CUBE.replace("1 -1.0", "9999999999 -1.0"), "line 8: this is not an atom"),
        ("a.cube", CUBE.replace("1 -1.0", "-1 -1.0"), "line 3: .* orbitals"),
        ("a.cube", CUBE.replace("0.5\n", "0.5 2\n"), "line 3: there are 2 values a point"),
        ("a.cube", "OUTER LOOP: Z, MIDDLE LOOP: Y, INNER LOOP: X" + CUBE, "z, y, x"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_text_gets_its_line_and_cause(name, text, message, tmp_path):
    with pytest.raises(ValueError, match=f"{name}: .*{message}"):
        read(tmp_path, text, name)


def archive(**arrays):
    stream = io.BytesIO()
    np.savez(stream, **arrays)
    return stream.getvalue()


def boastful_archive(directory_agrees):
    """Its header claims 2 GB."""
    header, stream = io.BytesIO(), io.BytesIO()
    claim = {"descr": "<f8", "fortran_order": False, "shape": (1 << 28,)}
    np.lib.format.write_array_header_1_0(header, claim)
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as zipped:
        zipped.writestr("rho.npy", header.getvalue() + bytes(80))
    data = bytearray(stream.getvalue())
    if directory_agrees:
        struct.pack_into("<I", data, data.rindex(b"PK\1\2") + 24, header.tell() + (8 << 28))
    return data


@pytest.mark.parametrize(
    "content",
    [boastful_archive(False), boastful_archive(True), CUBE.replace("\n2 0.5", "\n99999999 0.5")],
    ids=["array", "directory", "cube"],
)
def test_a_header_that_claims_too_much_takes_no_memory(content, tmp_path):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="claims"):
            read(tmp_path, content)
        assert tracemalloc.get_traced_memory()[1] < 1e7
    finally:
        tracemalloc.stop()


def test_archives_in_other_layouts(tmp_path):
    rng = np.random.default_rng(0)
    rho, gradient = rng.random((5, 2)).astype(">f4"), rng.normal(size=(3, 5, 2))
    up, down = gradient[..., 0], gradient[..., 1]
    sigma = np.transpose([(up * up).sum(0), (up * down).sum(0), (down * down).sum(0)])
    for arrays in (
        {"gradient": gradient},
        {"GRAD": np.moveaxis(gradient, 0, -1)},
        dict(zip(("grad_x", "grad_y", "grad_z"), gradient, strict=True)),
    ):
        content = archive(Rho=np.asfortranarray(rho), w=[1] * 5, notes=np.array([{}]), **arrays)
        grid = read(tmp_path, content)
        assert np.array_equal(grid.inputs["rho"], rho) and grid.ignored == ("notes",)
        assert grid.inputs["sigma"] == pytest.approx(sigma)
    with pytest.raises(ValueError, match="any axis"):
        read(tmp_path, archive(rho=np.ones(3), gradient=np.eye(3)))


@settings(max_examples=400)
@given(
    clean=st.sampled_from([TABLE.encode(), CUBE.encode(), archive(rho=[1.0, 2], w=[3, 4])]),
    place=st.integers(0, 1000),
    lost=st.sampled_from([0, 1, 2, 1000]),
    added=st.text('0-.e ,;"\n#(\0é', max_size=2),
)
@pytest.mark.filterwarnings("ignore:.*orbitals")
def test_damage_is_read_or_refused_but_never_crashes(clean, place, lost, added, tmp_path_factory):
    place %= len(clean)
    damaged = clean[:place] + added.encode() + clean[place + lost :]
    try:
        grid = read(tmp_path_factory.getbasetemp(), damaged, "damaged")
    except ValueError as error:
        assert "damaged: " in str(error)
    else:
        assert np.isfinite(grid.inputs["rho"]).all()


@pytest.mark.parametrize("suffix", [".npz", ".csv", ".tsv", ".txt"])
def test_what_is_written_reads_back_to_the_bit(suffix, tmp_path):
    rng = np.random.default_rng(1)
    shapes = {"x": 3, "y": 3, "z": 3, "w": 3, "rho": (3, 2), "yukawa_y": 3, "grad": (3, 3, 2)}
    grid = read(tmp_path, archive(**{name: rng.random(shape) for name, shape in shapes.items()}))
    write_grid(tmp_path / f"out{suffix}", grid, {"(-1*a).v2rho2": np.ones((3, 3))})
    back = read_grid(tmp_path / f"out{suffix}")
    assert back.arrays().keys() == grid.arrays().keys() and "v2rho2" in back.ignored[0]
    assert all(np.array_equal(back.arrays()[name], a) for name, a in grid.arrays().items())


def test_our_tables_show_when_whole_rows_are_lost(tmp_path):
    write_grid(tmp_path / "out.txt", read(tmp_path, TABLE), {})
    assert np.loadtxt(tmp_path / "out.txt").shape == (3, 6)
    lines = (tmp_path / "out.txt").read_text().splitlines(keepends=True)
    with pytest.raises(ValueError, match="line 4: the table ends after 2 points"):
        read(tmp_path, "".join(lines[:-1]))
