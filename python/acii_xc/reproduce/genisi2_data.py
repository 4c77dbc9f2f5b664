"""What the genISI2 paper prints, in hartree unless stated, and the molecules behind it.

L. A. Constantin, S. Śmiga, F. Della Sala, Phys. Rev. B 109, 235129 (2024).
"""

import math
from typing import NamedTuple


def _by(keys: str, rows: dict[str, tuple[float, ...]]) -> dict[str, dict[str, float]]:
    return {name: dict(zip(keys.split(), row, strict=True)) for name, row in rows.items()}


# Table I prints the slope W′₀, which is twice E_GL2.
TABLE_I_INGREDIENTS = _by(
    "w0 gl2 winf wprime",
    {
        "harmonium": (-0.515, -0.101 / 2, -0.743, 0.208),
        "exponential": (-0.625, -0.093 / 2, -0.910, 0.293),
        "He": (-1.024, -0.095 / 2, -1.500, 0.621),
        "Be": (-2.673, -0.246 / 2, -4.021, 2.590),
        "Ne": (-12.078, -0.948 / 2, -20.035, 22.0),
    },
)
TABLE_I = _by(
    "spl lb isi revisi genisi genisi2 exact",
    {
        "harmonium": (35.9, 38.5, 36.6, 37.0, 39.6, 37.2, 38.5),
        "exponential": (35.6, 37.8, 36.4, 36.9, 37.4, 38.0, 37.3),
        "He": (39.9, 41.6, 40.5, 40.8, 39.3, 42.3, 42.1),
        "Be": (104.0, 108.1, 102.4, 101.7, 106.5, 97.2, 94.4),
        "Ne": (428.8, 436.8, 414.3, 409.3, 415.7, 391.9, 391.0),
    },
)
"""−E_c in mHa."""
TABLE_I_MISPRINTS = {("Ne", "spl"): 424.8}
"""What the printed ingredients give instead."""


class Row(NamedTuple):
    """Of Table III, whose W∞ and W′∞ are hPC's."""

    w0: float
    winf: float
    wprime: float
    gl2: float
    genisi2: float
    gap_ev: float

    @property
    def ingredients(self) -> dict[str, float]:
        return {"w0": self.w0, "gl2": self.gl2, "winf": self.winf, "wprime": self.wprime}


TABLE_III = {
    ("harmonium", "FCI"): Row(-0.515, -0.743, 0.207, -0.0496, -0.0370, 11.47),
    ("harmonium", "S-VWN"): Row(-0.511, -0.738, 0.204, -0.0497, -0.0371, 11.32),
    ("harmonium", "PBE"): Row(-0.513, -0.741, 0.205, -0.0498, -0.0372, 11.42),
    ("harmonium", "HF"): Row(-0.515, -0.743, 0.208, -0.0304, -0.0283, 20.84),
    ("harmonium", "OEPx"): Row(-0.515, -0.743, 0.208, -0.0494, -0.0368, 11.45),
    ("He", "FCI"): Row(-1.024, -1.491, 0.644, -0.0480, -0.0414, 20.40),
    ("He", "S-VWN"): Row(-0.998, -1.454, 0.619, -0.0533, -0.0440, 16.90),
    ("He", "PBE"): Row(-1.013, -1.476, 0.634, -0.0514, -0.0431, 17.00),
    ("He", "HF"): Row(-1.026, -1.492, 0.645, -0.0366, -0.0345, 27.46),
    ("He", "OEPx"): Row(-1.026, -1.492, 0.646, -0.0478, -0.0412, 20.77),
    ("Ne", "CCSD(T)"): Row(-12.078, -20.051, 23.041, -0.4741, -0.3884, 17.12),
    ("Ne", "S-VWN"): Row(-12.008, -19.964, 22.952, -0.499, -0.403, 15.53),
    ("Ne", "PBE"): Row(-12.044, -20.011, 23.016, -0.491, -0.421, 15.15),
    ("Ne", "HF"): Row(-12.108, -20.076, 23.045, -0.367, -0.320, 27.39),
    ("Ne", "OEPx"): Row(-12.104, -20.078, 23.044, -0.4631, -0.3819, 18.44),
}
TABLE_III_OTHER_MODEL = {("Ne", "PBE"): "genisi"}
"""Rows whose printed energy is that of another model."""
TABLE_III_BASIS = "uncaug-cc-pv6z"
"""PySCF finds it through the package basis_set_exchange."""
TABLE_III_HF_BASIS = "uncaug-cc-pv5z"
"""The HF rows are of this basis, despite the caption: it gives their E_GL2 and gaps as printed."""
TABLE_III_XC = {"S-VWN": "lda,vwn", "PBE": "pbe"}

TABLE_IV = _by(
    "half_oepx half_exact hydrogen",
    {
        "oepx": (-0.35769, -0.34373, -0.5),
        "isi": (-0.47591, -0.48120, -0.5),
        "revisi": (-0.47350, -0.47738, -0.5),
        "genisi": (-0.47239, -0.47536, -0.49840),
        "genisi2": (-0.47239, -0.47536, -0.5),
        "spl": (-0.49994, -0.51676, -0.5),
        "lb": (-0.49994, -0.51676, -0.5),
    },
)
"""Total energies of hydrogen with half an electron of each spin, on OEPx orbitals and on the
exact density, and of the ordinary atom. The row ``oepx`` has no correlation."""
H2_CURVE_BASIS = "aug-cc-pv5z"

TABLE_V = _by(
    "mp2 lb spl isi revisi genisi genisi2",
    {
        "He": (-2.8970, -2.9032, -2.9015, -2.9019, -2.9021, -2.9024, -2.9028),
        "H2": (-1.1650, -1.1717, -1.1695, -1.1702, -1.1705, -1.1720, -1.1711),
        "HF": (-100.3861, -100.4534, -100.4419, -100.4315, -100.4266, -100.4323, -100.4096),
        "H2O": (-76.3720, -76.4457, -76.4327, -76.4208, -76.4152, -76.4211, -76.3958),
        "NH3": (-56.5016, -56.5715, -56.5588, -56.5486, -56.5439, -56.5516, -56.5253),
        "CO": (-113.2339, -113.3680, -113.3476, -113.3277, -113.3185, -113.3260, -113.2872),
        "N2": (-109.4562, -109.6093, -109.5861, -109.5611, -109.5497, -109.5548, -109.5134),
    },
)
"""Total energies, on OEPx orbitals with hPC."""
TABLE_V_BASIS = dict.fromkeys(TABLE_V, "unc-cc-pvtz") | {"He": TABLE_III_BASIS}

Atoms = list[tuple[str, tuple[float, float, float]]]


def _diatomic(first: str, second: str, bond: float) -> Atoms:
    return [(first, (0, 0, 0)), (second, (0, 0, bond))]


def _hydride(centre: str, count: int, bond: float, degrees: float) -> Atoms:
    """Hydrogens on a ring, with that angle between neighbouring bonds."""
    radius = bond * math.sin(math.radians(degrees) / 2) / math.sin(math.pi / count)
    height = math.sqrt(bond**2 - radius**2)
    turns = (2 * math.pi * i / count for i in range(count))
    ring = [("H", (radius * math.cos(t), radius * math.sin(t), height)) for t in turns]
    return [(centre, (0, 0, 0)), *ring]


GEOMETRIES: dict[str, Atoms] = {
    "He": [("He", (0, 0, 0))],
    "H2": _diatomic("H", "H", 0.7414),
    "HF": _diatomic("H", "F", 0.9168),
    "H2O": _hydride("O", 2, 0.9572, 104.52),
    "NH3": _hydride("N", 3, 1.0124, 106.67),
    "CO": _diatomic("C", "O", 1.1283),
    "N2": _diatomic("N", "N", 1.0977),
}
"""Experimental equilibrium geometries, in ångström."""
