"""The docs' own code runs, and their links lead somewhere."""

import re
import shlex
import sys

import pytest
from support import ROOT, blocks, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_tutorial(tmp_path):
    page = "docs/tutorial.md"
    (tmp_path / "gga_x_rpbe.mpl").write_text(*blocks(page, "maple"))
    assert "passed" in run(sys.executable, "-c", "".join(blocks(page, "python")), cwd=tmp_path)
    command = f'acii-xc() {{ {shlex.quote(sys.executable)} -m acii_xc "$@"; }}\n'
    assert "-1.1" in run("bash", "-ec", command + "".join(blocks(page, "sh")), cwd=tmp_path)


@pytest.mark.parametrize("page", ["README.md", "docs/api.md"])
def test_python_blocks(page, tmp_path):
    assert run(sys.executable, "-c", "".join(blocks(page, "python")), cwd=tmp_path)


@pytest.mark.slow
def test_the_refit_of_mu_lowers_the_error():
    output = run(sys.executable, ROOT / "examples/refit_mu.py")
    errors = [float(error) for error in re.findall(r"rms error (\S+)", output)]
    values = [float(value) for value in re.findall(r"mu = ([\d.]+)", output)]
    assert errors[-1] < errors[0]
    assert values[-1] == pytest.approx(values[-2], abs=2e-3)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    assert all(f"(docs/{page.name})" in PAGES[0].read_text() for page in PAGES[1:])
