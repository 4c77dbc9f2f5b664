"""The charge, spin and unit that the title of an XYZ file may state."""

import re
from dataclasses import dataclass

_LARGEST_BARE_CHARGE = 6
_LARGEST_BARE_MULTIPLICITY = 16
_PAIR = re.compile(r"""[\s#"']*([-+]?\d)[\s,;|"']+(\d{1,2})[\s,;|"']*""")
_KEYS = {
    "charge": r"(?:(?:total|net|molecular|mol)[_ ]?)?charge|chrg|chg",
    "multiplicity": r"(?:(?:spin|molecular)[_ ]?)?(?:multiplicity|mult|multi)|2s\+1",
    "unpaired": r"unpaired(?:[_ ]electrons)?|num_unpaired_electrons|uhf|nopen",
    "spin": r"spin",
}
# "Mulliken charge = 0.3" and "dipole/charge=1" are not the molecule's.
_OF_PARTS = r"(?<!mulliken )(?<!partial )(?<!atomic )(?<!nuclear )(?<!point )(?<![\w/-])"
# After = or : comes any number, and after a space only a whole one. 2+ and 1/2 are numbers too.
_VALUE = (
    r"""["']?(?:\s*[=:]\s*["']?|\s+(?![-+]?\d+\.\d))"""
    r"(?P<number>[-+]?\d{1,9}(?:\.\d*)?)(?P<after>/2|[-+])?(?![\w./+-])"
)
_BOHR = r"(?:bohrs?|a\.u\.?|au|atomic units)(?![a-z])"
_SAYS_BOHR = (
    rf"""(?<![\w-])(?<!energy )(?:length[_ ]|pos_)?units?["']?\s*[=: ]\s*["']?{_BOHR}""",
    rf"(?:coord\w*|geom\w*|positions?|lengths?)(?: are| given)*[\s:=(\[]+(?:in )?{_BOHR}",
    r"\bin (?:units of )?bohrs?\b(?![\^*/-])",
    r"(?:^|[,;|(\[#-])\s*bohrs?\s*(?:$|[,;|)\]])",
    r"^[^\d/]*\b(?<!niels )(?<!per )bohrs?\s*$",
)


@dataclass(frozen=True)
class Title:
    """None stands for what it does not state."""

    charge: int | None = None
    unpaired: int | None = None
    unit: str | None = None
    doubts: tuple[str, ...] = ()
    """What it may have meant to state, and was not read."""


def read_title(title: str, electrons: int) -> Title:
    """`electrons` are those of the neutral atoms."""
    text = title.lower().replace("−", "-").strip()
    unit, doubts = None, []
    if not re.search(r"[aå]ngstr|å", text):
        if any(re.search(pattern, text) for pattern in _SAYS_BOHR):
            unit = "bohr"
        elif re.search(r"(?<![/\d])(?<!\d )(?<!niels )(?<!per )\bbohr", text):
            doubts.append("The title mentions bohr, but not as the unit. See --unit.")

    charge, unpaired = _from_keys(text, electrons)
    if charge is None and unpaired is None and (pair := _PAIR.match(text)):
        stated = _from_pair(int(pair[1]), int(pair[2]), electrons)
        if stated and pair.end() == len(text):
            charge, unpaired = stated
        elif stated and stated != (0, electrons % 2) and text[pair.end()].isalpha():
            doubts.append(
                f"The title starts with {pair[1]} {pair[2]} but goes on, so these were not read "
                "as the charge and the multiplicity."
            )
    return Title(charge, unpaired, unit, tuple(doubts))


def _from_pair(charge: int, multiplicity: int, electrons: int) -> tuple[int, int] | None:
    """Two bare numbers count only if they are a state that these atoms can have."""
    left, unpaired = electrons - charge, multiplicity - 1
    is_usual = abs(charge) <= _LARGEST_BARE_CHARGE and multiplicity <= _LARGEST_BARE_MULTIPLICITY
    is_possible = left > 0 and 0 <= unpaired <= left and (left - unpaired) % 2 == 0
    return (charge, unpaired) if is_usual and is_possible else None


def _from_keys(text: str, electrons: int) -> tuple[int | None, int | None]:
    found = {}
    for key, pattern in _KEYS.items():
        if match := re.search(rf"{_OF_PARTS}(?:{pattern}){_VALUE}", text):
            found[key] = float(match["number"]) * {"/2": 0.5, "-": -1}.get(match["after"], 1)
    charge = found.get("charge")
    if charge is not None and abs(charge - round(charge)) > 1e-3:
        raise ValueError(f"the title's charge, {charge:g}, is not a whole number.")
    parity = (electrons - round(charge or 0)) % 2
    unpaired = found.get("unpaired")
    if "multiplicity" in found:
        unpaired = found["multiplicity"] - 1
    elif unpaired is None and (spin := found.get("spin")) is not None:
        # Data sets mean S, 2S or 2S + 1 by this. Parity tells the last two apart.
        unpaired = 2 * spin if spin % 1 else spin - (spin % 2 != parity and spin > 0)
    if unpaired is not None and unpaired % 1:
        raise ValueError("the title's spin is not that of a whole number of electrons.")
    return (None if charge is None else round(charge)), (
        None if unpaired is None else int(unpaired)
    )
