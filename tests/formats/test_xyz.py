import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyscf.data.elements import ELEMENTS

from acii_xc._base.elements import SYMBOLS
from acii_xc.formats.xyz import read_xyz
from acii_xc.formats.xyz_title import read_title

CLEAN = "2\nhydrogen chloride, 1.275 Å\nH 0 0 -0.5\nCl 0.25 0 0.775\n"
ATOMS = [("H", (0, 0, -0.5)), ("Cl", (0.25, 0, 0.775))]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("xyz") / "molecule.xyz"

    def through_a_file(content):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_xyz(path)

    return through_a_file


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, ending):
    assert read(CLEAN.replace("\n", ending).encode(encoding)) == ATOMS


@pytest.mark.parametrize(
    "text",
    [
        "2\n\nH 0 0 -0.5\nCl 0.25 0 0.775",
        "\n\n  2 \n# title\n\th\t0\t0\t-.5\n\nCL  +0.25 0. 0.775  \n\n\n",
        "2\nH 0 0 -0.5\nCl 0.25 0 0.775\n",
        "H 0 0 -0.5\nCl 0.25 0 0.775 # no count\n",
        "2\nC 1 2 3\nH 0 0 -0.5\nCl 0.25 0 0.775\n",
        "2\n0 1\n1 0 0 -5.0D-01\n17 2.5e-1 0 0.775\n",
        '2\nProperties=species:S:1:pos:R:3:q:R:1 pbc="F F F"\nH1 0 0 -0.5 9\nCl2 0.25 0 0.775 9\n',
        "2,,,\ntitle,,,\nH,0,0,-0.5\nCl, 0.25, 0, 0.775\n",
        "2;;;\ntitle;;;\nH;0;0;-0,5\nCl;0,25;0;0,775\n",
        "2\ntitle\nH 0 0 −0,5\nCl\u00a00,25 0 0,775\n",
        "2\ngdb 1\t0.0\nH\t0.\t0.\t-5.*^-1\t0.1\nCl\t0.25\t0.\t0.775\t-0.1\n2990.9\nCl\tCl\n"
        "InChI=1S/ClH/h1H\tInChI=1S/ClH/h1H\n",
    ],
)
def test_forms_that_people_write(read, text):
    assert read(text) == ATOMS


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "no atoms"),
        ("0\nnothing\n", "no atoms"),
        ("3\ntitle\nH 0 0 0\nH 0 0 1\n", "announces 3 atoms, and ends after 2"),
        ("1\ntitle\nH 0 0 0\nH 0 0 1\n", "line 4: more lines follow"),
        (CLEAN * 2, "line 5: a second molecule"),
        ("1\ntitle\nH 0 0\n", "line 3: expected an element and three coordinates"),
        ("1\ntitle\nQq 0 0 0\n", "line 3: 'Qq' is not an element"),
        ("1\ntitle\n0 0 0 0\n", "line 3: '0' is not an element"),
        ("1\ntitle\nH 0 nan 0\n", "line 3: the coordinate 'nan'"),
        ("1\ntitle\nH 0 1e999 0\n", "line 3: the coordinate '1e999'"),
        ("1\ntitle\nH 0 1+1 0\n", r"line 3: the coordinate '1\+1'"),
        ("1\ntitle\nH,0,1,0,2,0,3\n", "line 3: .*decimal points"),
        ('1\nLattice="2 0 0 0 2 0 0 0 2"\nH 0 0 0\n', "line 2: .*periodic cell"),
        ("1\nProperties=species:S:1:q:R:1:pos:R:3\nH 9 0 0 0\n", "line 2: .*columns"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(read, text, complaint):
    with pytest.raises(ValueError, match=complaint):
        read(text)


def test_symbols_are_pyscfs():
    assert list(SYMBOLS) == ELEMENTS[1:119]


@given(
    st.lists(
        st.tuples(st.sampled_from(SYMBOLS), st.tuples(*[st.floats(-1e3, 1e3)] * 3)), min_size=1
    ),
    st.text(st.characters(codec="utf-8", exclude_categories=["Cc"]), max_size=30),
)
def test_what_is_written_is_read_back(read, atoms, title):
    lines = (f"{symbol} {x!r} {y!r} {z!r}" for symbol, (x, y, z) in atoms)
    assert read("\n".join([str(len(atoms)), title, *lines])) == atoms


@pytest.mark.parametrize(
    ("title", "charge", "unpaired"),
    [
        ("0 3", 0, 2),
        ("# -1,2,,", -1, 1),
        ("charge=0 multiplicity=3", 0, 2),
        ("Charge = 1 Multiplicity = 2 -149.2", 1, 1),
        ('Properties=species:S:1:pos:R:3:charge:R:1 total_charge="-1.0" mult=2', -1, 1),
        ("oxygen, charge 2+, spin multiplicity: 1", 2, 0),
        ("chrg=0 uhf=2", 0, 2),
        ("charge=0 spin=3", 0, 2),
        ("spin=2", None, 2),
        ("charge=1 spin=1/2", 1, 1),
        *((t, None, None) for t in ("0 2", "12 3", "0 3 7", "frame 0 3", "-150.1 3", "2026 1")),
        ("1 2 dichloroethane", None, None),
        ("Mulliken charge = 0.3, surface_charge=2, discharge 4", None, None),
    ],
)
def test_the_state_of_oxygen_in_a_title(title, charge, unpaired):
    found = read_title(title, 16)
    assert (found.charge, found.unpaired) == (charge, unpaired)


def test_the_unit_in_a_title(read):
    for title in ("coordinates in bohr", "units=Bohr", "H2 (bohr)", "bohr", "geometry in a.u."):
        assert read(f"1\n{title}\nH 0 0 2\n")[0][1][2] == pytest.approx(1.05835442), title
    for title in (
        *("R = 1.4 bohr", "energy in a.u.", "E = -1.1 a.u.", "gnorm 1e-4 Eh/bohr"),
        *("from Niels Bohr", "in bohr, converted to angstrom", "Au cluster"),
    ):
        assert read(f"1\n{title}\nH 0 0 2\n")[0][1][2] == 2, title
