"""`acii` takes from an SCF object what it holds, and not what its fields claim."""

import numpy as np
import pytest
from pyscf import dft, scf
from pytest import approx
from support.molecules import WATER, coarse, molecule

from acii_xc.pyscf import acii, acii_interaction, attach

pytestmark = pytest.mark.filterwarnings("ignore::acii_xc.pyscf.adiabatic.OrbitalWarning")


def tight(mf, **settings):
    return mf.run(conv_tol=1e-12, **settings)


@pytest.fixture(scope="module")
def water():
    return acii(tight(scf.RHF(molecule(WATER))))


@pytest.mark.parametrize("kind", [scf.rohf.ROHF, scf.uhf.UHF])
@pytest.mark.parametrize(("counts", "charge"), [((5, 2), 0), ((4, 2), 1)])
def test_electron_counts_come_from_the_occupations(kind, counts, charge):
    found = acii(tight(kind(molecule("N", spin=1)), nelec=counts))
    expected = acii(tight(kind(molecule("N", spin=counts[0] - counts[1], charge=charge))))
    assert found.electrons == sum(counts)
    assert found.e_tot == approx(expected.e_tot, abs=1e-6)


def test_half_filled_restricted_orbitals_are_refused():
    mf = scf.addons.frac_occ(coarse(molecule("S 0 0 0; S 0 0 1.9", "sto-3g"))).run()
    assert 1 in mf.mo_occ
    with pytest.raises(ValueError, match="half an electron of each spin"):
        acii(mf)


@pytest.mark.parametrize(
    "make",
    [
        lambda mf: tight(mf, level_shift=0.5, conv_check=False),
        lambda mf: tight(mf, level_shift=0.5, conv_check=False).set(level_shift=0),
        lambda mf: tight(mf).set(mo_energy=2 * mf.mo_energy),
        lambda mf: tight(mf).set(e_tot=0, converged=False),
        lambda mf: tight(mf.newton()),
        lambda mf: tight(mf.newton().density_fit()),
        lambda mf: tight(mf).to_uhf(),
        lambda mf: tight(dft.RKS(mf.mol, xc="hf")),
    ],
)
def test_the_same_determinant_gives_the_same_result(make, water):
    found = acii(make(scf.RHF(molecule(WATER))))
    assert found.orbitals == "hf"
    assert found.ingredients == approx(water.ingredients, abs=1e-5)
    assert (found.e_tot, found.gap) == approx((water.e_tot, water.gap), abs=1e-5)


def test_rotated_and_reordered_orbitals_are_made_canonical(water):
    mf = tight(scf.RHF(molecule(WATER)))
    rotation = np.linalg.qr(np.random.default_rng(0).normal(size=(5, 5)))[0]
    mf.mo_coeff[:, :5] = mf.mo_coeff[:, :5] @ rotation
    mf.mo_coeff, mf.mo_occ = mf.mo_coeff[:, ::-1], mf.mo_occ[::-1]
    assert acii(mf).e_tot == approx(water.e_tot, abs=1e-7)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda mf: mf.set(xc="hf"), "do not solve its own equations"),
        (lambda mf: mf.mol.set_geom_(1.1 * mf.mol.atom_coords(), unit="bohr"), "not orthonormal"),
        (lambda mf: mf.mol.build(basis="sto-3g"), "not orthonormal"),
        (lambda mf: mf.set(mo_coeff=mf.mo_coeff + 0j), "complex"),
        (lambda mf: mf.set(mo_occ=0 * mf.mo_occ), "no electrons"),
    ],
)
def test_an_object_that_changed_after_it_ran_is_refused(change, complaint):
    mf = coarse(molecule()).run()
    change(mf)
    with pytest.raises(ValueError, match=complaint):
        acii(mf)


def test_a_solvent_and_a_screened_repulsion_are_refused():
    with pytest.raises(ValueError, match="solvent"):
        acii(scf.RHF(molecule("He")).PCM().run())
    mol = molecule("He")
    mol.omega = 0.3
    with pytest.raises(ValueError, match="omega"):
        acii(mol)


def test_the_objects_own_hamiltonian_is_used():
    mf = scf.RHF(molecule("Ne")).x2c().run()
    assert acii(mf).e_ref == approx(mf.e_tot, abs=1e-8)


@pytest.mark.parametrize("xc", ["pbe", "pbe0"])
@pytest.mark.parametrize(
    "auxiliary", ["demon", "weigend", {"N": "ahlrichs", "H": "def2-svp-jkfit"}]
)
def test_a_fitting_basis_is_judged_by_what_it_fits(xc, auxiliary):
    mol = molecule("N 0 0 0; H 0 0 1.04", "def2-svp", spin=2)
    fitted = coarse(mol, xc=xc, conv_tol=1e-9).density_fit(auxiliary).run()
    assert acii(fitted).e_tot == approx(acii(coarse(mol, xc=xc).run()).e_tot, abs=1e-3)


def test_a_poor_fitting_basis_that_is_asked_for_gets_a_warning():
    with pytest.warns(UserWarning, match="too small for the exchange and E_GL2 of Ne"):
        acii(molecule("Ne", "def2-svp"), orbitals="hf", density_fit="ahlrichs")


@pytest.mark.parametrize(("ion", "other"), [("Na", "He"), ("Al", "Kr")])
def test_each_atom_has_its_own_frozen_core(ion, other):
    def gl2(atoms, charge):
        mol = molecule(atoms, "def2-svp", charge=charge)
        return acii(mol, orbitals="hf", frozen=True).ingredients["gl2"]

    both = gl2(f"{other} 0 0 0; {ion} 0 0 80; ghost-Ar 0 0 -80", 1)
    assert both == approx(gl2(ion, 1) + gl2(other, 0), abs=1e-6)


def test_the_orbitals_of_a_yukawa_functional():
    mf = attach(dft.RKS(molecule("Be")), "yukx0+yukc").run()
    assert acii(mf).e_ref == pytest.approx(mf.mol.RHF().energy_tot(mf.make_rdm1()), abs=1e-7)


def test_fragments_must_make_the_whole():
    whole, helium = molecule("He 0 0 0; Li 0 0 3", charge=1), molecule("He")
    options = {"orbitals": "hf", "grid_level": 0}
    for parts in ([helium], [helium] * 2):
        with pytest.raises(ValueError, match=r"fragments hold He2?, and the molecule HeLi"):
            acii_interaction(whole, parts, **options)
    for lithium, doubt in (
        (molecule("Li", spin=1), "5 electrons and the molecule 4"),
        (molecule("Li", "3-21g", charge=1), "another basis or core potential for Li"),
    ):
        with pytest.warns(UserWarning, match=doubt):
            acii_interaction(whole, [helium, lithium], **options)
