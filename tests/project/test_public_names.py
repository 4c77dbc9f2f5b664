"""A name is public only if the manual describes it, or if a release has already let it out."""

import json
import re
import sys
from importlib import import_module

import pytest
from pyscf.dft.numint import NumInt
from support import ROOT, run

from acii_xc._base.public import PUBLIC
from acii_xc._library.native import LIBRARY

RELEASES = sorted(ROOT.glob("tests/released/*/names.json"))
MANUAL = "\n".join(page.read_text() for page in ROOT.glob("docs/**/*.md"))


def test_every_other_name_has_an_underscore():
    script = "import json, samples; print(json.dumps(samples.public_names()))"
    today = json.loads(run(sys.executable, "-c", script, cwd=ROOT / "tests/released"))
    listed = {name for names in PUBLIC.values() for name in names.split()}
    for path in RELEASES:
        for module, names in json.loads(path.read_text()).items():
            today[module] = set(today.get(module, ())) - set(names)
    # pylibxc's names are described in its own manual.
    own = (module for module in today if not module.startswith("acii_xc.pylibxc"))
    # Integrator has PySCF's methods, and has taken over two of YukawaNumInt's.
    given = {f"Integrator.{name}" for name in (*dir(NumInt), "solver", "density")}
    new = [(module, name) for module in own for name in set(today[module]) - given]
    assert [each for each in new if each[1].partition(".")[0] not in listed] == []
    assert [name for _, name in new if f"{name.rpartition('.')[2]}" not in MANUAL] == []
    released = {module for path in RELEASES for module in json.loads(path.read_text())}
    assert set(today) <= released | set(PUBLIC)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_module_offers_what_the_manual_describes(name):
    module = import_module(name)
    offered = {each for each in dir(module) if each[0] != "_" and f"{name}.{each}" not in PUBLIC}
    assert offered == set(PUBLIC[name].split())
    assert all(hasattr(module, each) and f"`{each}`" in MANUAL for each in offered)


def test_the_library_exports_nothing_new_that_its_header_lacks():
    exported = set(run("nm", "-D", "--defined-only", "--format=just-symbols", LIBRARY).split())
    released = json.loads(RELEASES[-1].with_name("expected.json").read_text())["symbols"]
    described = re.findall(r"acii_xc_\w+", (ROOT / "docs/reference/c.md").read_text())
    assert all(s.startswith("acii_xc_private_") for s in exported - {*released, *described})
    headers = (LIBRARY.parents[1] / "include", RELEASES[-1].parent)
    today, before = ({path.name for path in folder.glob("*.h")} for folder in headers)
    assert today == before
