"""Which format a file has, by its content and its name. That includes formats that we lack."""

import re
from pathlib import Path

from .cube import CUBE_SUFFIXES, looks_like_cube
from .opening import Source, opened
from .table import TABLE_SUFFIXES

WAVEFUNCTIONS = {
    "molden": "a Molden file",
    "fchk": "a formatted checkpoint",
    "wfn": "a .wfn file",
    "wfx": "a .wfx file",
    "molekel": "a Molekel file",
    "mwfn": "a Multiwfn file",
    "cp2klog": "the output of CP2K's atomic code",
    "pyscf": "a PySCF checkpoint",
}
GRIDS = {
    "npz": "a .npz archive",
    "cube": "a cube file",
    "chgcar": "a VASP density",
    "xsf": "an XSF file",
}

_NUMBER = r"[-+.\d][-+.\deEdD]*"
_VECTOR = rf"[ \t]*{_NUMBER}[ \t]+{_NUMBER}[ \t]+{_NUMBER}[ \t]*\n+"
_SIGNATURES = {
    "molden": r"(?i)^[ \t]*\[molden format\]|^[ \t]*\[atoms\][ \t]*\(?(au|a\.u|angs|bohr)",
    "fchk": r"^(Number of atoms|Number of basis functions|Atomic numbers) +I ",
    "wfn": r"MOL ORBITALS +\d+ +PRIMITIVES",
    "wfx": r"(?i)^[ \t]*<Number of (Nuclei|Primitives)>",
    "molekel": r"^[ \t]*\$(MKL|CHAR_MULT)\b",
    "mwfn": r"^[ \t]*Wfntype=",
    "cp2klog": r"^ Atomic Energy Calculation",
    "xsf": r"(?i)^[ \t]*(PRIMVEC|PRIMCOORD|BEGIN_BLOCK_DATAGRID\w*)\s*\d*$",
    # Three vectors, perhaps the elements, their counts, and the kind of coordinates.
    "chgcar": rf"^(?:{_VECTOR}){{3}}(?:[ \t]*[A-Z].*\n+)?[ \t]*\d[ \t\d]*\n\s*(?i:dir|cart|sel)",
}
_SUFFIXES = {
    "molden": (".molden", ".molden.input", ".molf", ".mold"),
    "fchk": (".fchk", ".fch"),
    "wfn": (".wfn",),
    "wfx": (".wfx",),
    "molekel": (".mkl",),
    "mwfn": (".mwfn",),
    "xsf": (".xsf", ".axsf"),
    "cube": CUBE_SUFFIXES,
    "table": TABLE_SUFFIXES,
}

_AS_CSV = "Save it as CSV."
_UNPACK = "Unpack it first."
_AS_CUBE = "Write the density as a cube."
_AS_WAVEFUNCTION = "Have the program write a Molden file or a formatted checkpoint."
_NO_DENSITY = "It holds no density."
_HDF5 = b"\x89HDF\r\n\x1a\n"
_BINARY_SIGNATURES = {
    rb"PK\x03\x04.*(xl/work|\[Content_Types\])": f"an Excel or Office file. {_AS_CSV}",
    rb"PK\x03\x04.*vnd\.oasis\.opendocument": f"an OpenDocument file. {_AS_CSV}",
    rb"\xd0\xcf\x11\xe0": f"an Excel or Office file. {_AS_CSV}",
    rb"\x93NUMPY": "a NumPy .npy array. Save named arrays with numpy.savez.",
    rb"\x80[\x02-\x05]": "a Python pickle, which we never load. Use numpy.savez.",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file. {_AS_CSV}",
    rb"PAR1": f"a Parquet file. {_AS_CSV}",
    rb"CDF[\x01\x02\x05]": f"a NetCDF file. {_AS_CUBE}",
    rb"- of Ulm|AFFormat": f"a GPAW or ASE file. {_AS_CUBE}",
    rb"%PDF-\d": f"a PDF document. {_NO_DENSITY}",
    rb"\x89PNG|\xff\xd8\xff": f"an image. {_NO_DENSITY}",
    rb".{257}ustar": f"a tar archive. {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"compressed with Zstandard. {_UNPACK}",
    rb"7z\xbc\xaf|Rar!\x1a": f"a 7-Zip or RAR archive. {_UNPACK}",
}
_BINARY_NAMES = {
    r"\.gbw$": "ORCA's binary .gbw file. Convert it with orca_2mkl NAME -molden.",
    r"\.chk$": "Gaussian's binary checkpoint. Convert it with formchk.",
    r"wavecar": "VASP's WAVECAR. Give its CHGCAR.",
    r"\.wfn$": f"CP2K's binary restart file. {_AS_WAVEFUNCTION}",
    r"\.movecs$": f"NWChem's binary .movecs file. {_AS_WAVEFUNCTION}",
    r"\.(t21|rkf)$|tape21": f"ADF's binary file. {_AS_CUBE}",
    r"_den$": "ABINIT's binary density. Convert it with cut3d.",
    r"charge-density": "Quantum ESPRESSO's binary density. Convert it with pp.x.",
    r"\.(check|castep_bin)$": "CASTEP's binary file. Convert it with castep2cube.",
    r"\.rho$": "SIESTA's binary density. Convert it with grid2cube.",
    r"\.plt$": f"a gOpenMol .plt file. {_AS_CUBE}",
}
_TEXT_SIGNATURES = {
    r"Entering Gaussian System|Gaussian, Inc": "Gaussian's log. Give its formatted checkpoint.",
    r"\* O   R   C   A \*": "ORCA's output. Give the Molden file of orca_2mkl NAME -molden.",
    r"Welcome to Q-Chem": f"Q-Chem's output. {_AS_WAVEFUNCTION}",
    r"Psi4: An Open-Source": f"Psi4's output. {_AS_WAVEFUNCTION}",
    r"^[ \t]*(CP2K\||\*+ .*PROGRAM STARTED)": f"CP2K's output. {_AS_WAVEFUNCTION}",
    r"^[ \t]*\$DATA\s*$": f"a GAMESS punch file. {_AS_WAVEFUNCTION}",
    r"^[ \t]*\$(scfmo|uhfmo)": "Turbomole's orbitals. Convert them with tm2molden.",
    r"^[ \t]*&FCI": f"an FCIDUMP file of integrals. {_NO_DENSITY}",
    r"^[ \t]*\$GENNBO": f"an NBO archive. {_AS_WAVEFUNCTION}",
    r"^object 1 class gridpositions": f"an OpenDX file. {_AS_CUBE}",
    r"^[ \t]*END header": "CASTEP's formatted density. Convert it with castep2cube.",
    r"^# vtk DataFile": f"a VTK file. {_AS_CUBE}",
    r"^@<TRIPOS>": f"a MOL2 structure. {_NO_DENSITY}",
    r"^(ATOM  |HETATM)": f"a PDB structure. {_NO_DENSITY}",
    r"V[23]000$": f"a MOL or SDF structure. {_NO_DENSITY}",
    r"^[ \t]*_(cell_length_a|atom_site_)": f"a CIF structure. {_NO_DENSITY}",
    r"\A\s*\d+\s*\n.*\n\s*[A-Za-z]{1,2}\d*(\s+[-+.\d]\S*){3}": (
        "an XYZ geometry. It holds no density, but acii-xc scf and acii-xc acii take it."
    ),
    r'\A\s*(\{\s*"|\[\s*[\[{])': f"a JSON file. {_AS_CSV}",
    r"\A\s*<(\?xml|!DOCTYPE|html)": "an XML or HTML file.",
}


def kind_of(source: Source) -> str:
    """A key of `WAVEFUNCTIONS` or `GRIDS`, or else ``"table"``. Other binary files are refused."""
    if source.head.startswith(_HDF5):
        return "pyscf"
    for start, description in _BINARY_SIGNATURES.items():
        if re.match(start, source.head, re.DOTALL):
            raise ValueError(_lacking(description))
    if source.head.startswith(b"PK\x03\x04") or source.suffix == ".npz":
        return "npz"
    text = source.head_text
    if not text.strip():
        raise ValueError("the file is empty.")
    if "\0" in text[:4096]:
        is_binary = text.count("\0") > 2
        for name, description in _BINARY_NAMES.items():
            if is_binary and re.search(name, source.name):
                raise ValueError(_lacking(description))
        raise ValueError("it has NUL bytes, so it is neither text nor a binary form that we read.")
    for kind, signature in _SIGNATURES.items():
        if re.search(signature, text[:20_000], re.MULTILINE):
            return kind
    for kind, suffixes in _SUFFIXES.items():
        if source.name.endswith(suffixes):
            return kind
    return "cube" if looks_like_cube(text) else "table"


def holds_wavefunction(path: Path) -> bool:
    """A pipe can be read only once, so it is taken for something else."""
    if not path.is_file():
        return False
    with opened(path) as source:
        return bool(source.head_text.strip()) and kind_of(source) in WAVEFUNCTIONS


def refuse_other_text(source: Source, wanted: str = "") -> None:
    """For a file that could not be read. A title alone may resemble any of these formats.

    `wanted` is the format that was expected, if it was not a density.
    """
    for signature, description in _TEXT_SIGNATURES.items():
        what = description.partition(". ")[0]
        if what != wanted and re.search(signature, source.head_text, re.MULTILINE):
            raise ValueError(
                f"this is {what}, and not {wanted}." if wanted else _lacking(description)
            )


def _lacking(description: str) -> str:
    what, _, advice = description.removesuffix(".").partition(". ")
    return f"this is {what}, which we do not read here." + f" {advice}." * bool(advice)
