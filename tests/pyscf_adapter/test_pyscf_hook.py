"""`attach` runs the functional that was asked for, or says why not."""

import io
import pickle
import sys
import warnings

import pytest
from pyscf import dft, scf
from support import ROOT, run
from support.molecules import TPSS, coarse, energy, molecule

import acii_xc
from acii_xc.pyscf import attach

LIH = "Li 0 0 0; H 0 0 1.6"


def small(xc="LDA,VWN", **options):
    return coarse(molecule(LIH, "sto-3g", **options), xc=xc)


def own(xc):
    return pytest.approx(energy(small(xc)), abs=1e-8)


def test_it_changes_the_object_in_place():
    mf = small().run()
    assert attach(mf, TPSS) is mf
    assert not mf.converged
    assert energy(mf) == own("tpss")


@pytest.mark.parametrize("leftover", ["b3lyp", "wb97m_v", "camb3lyp", "b3lyp-d3bj", "hf"])
def test_nothing_is_left_of_the_earlier_functional(leftover):
    assert energy(attach(small(leftover), TPSS)) == own("tpss")


def test_nothing_is_left_of_its_settings_or_of_define_xc():
    mf = small("wb97x_v").set(nlc="vv10", omega=0.2).define_xc_("pbe0", "GGA", hyb=0.25)
    assert energy(attach(mf, "0.1*hf+0.9*mgga_x_tpss+mgga_c_tpss")) == own("tpssh")


@pytest.mark.parametrize("xc", ["pbe", "b3lyp", "camb3lyp", "LDA,VWN"])
def test_setting_xc_later_gives_that_functional(xc):
    assert energy(attach(small(), "TPSS-ACSC").run().set(xc=xc)) == own(xc)


def test_a_second_attach_replaces_the_first():
    assert energy(attach(attach(small(), "0.5*hf+0.5*lda_x").run(), TPSS)) == own("tpss")


@pytest.mark.parametrize("derive", ["density_fit", "newton", "copy", "to_uks", "as_scanner"])
def test_attaching_to_a_derived_object_leaves_its_parent_alone(derive):
    parent = attach(small(), TPSS)
    attach(getattr(parent, derive)(), "lda_x")
    assert energy(parent) == own("tpss")


def test_attaching_to_the_parent_leaves_a_fitted_copy_alone():
    parent = attach(small(), TPSS)
    fitted = parent.density_fit()
    attach(parent, "lda_x")
    assert energy(fitted) == pytest.approx(energy(small("tpss").density_fit()), abs=1e-8)


def test_conversions_keep_the_functional():
    mf = attach(small(), TPSS).run()
    assert energy(mf.to_uks()) == own("tpss")
    assert energy(mf.to_uks().to_rks()) == own("tpss")
    assert energy(mf.x2c()) == pytest.approx(energy(small("tpss").x2c()), abs=1e-8)
    assert energy(attach(small(symmetry=True), TPSS)) == own("tpss")


def test_to_gks_refuses_until_attached_again():
    general = attach(small(), TPSS).run().to_gks()
    with pytest.raises(RuntimeError, match=r"lost the hook.*attach on it again"):
        general.kernel()
    assert energy(attach(general, TPSS)) == own("tpss")


@pytest.mark.parametrize("name", [TPSS, "hf", "0.25*hf+0.75*gga_x_pbe"])
def test_the_label_alone_runs_nothing(name):
    with pytest.raises(RuntimeError, match="lost the hook"):
        small(str(attach(small(), name).xc)).kernel()


def test_a_pickle_runs_in_another_process(tmp_path):
    mf = attach(small(), "0.1*hf+-0.1*libxc:mgga_x_tpss+TPSS-ACSC", {"mu": 0.4})
    (tmp_path / "mf.pickle").write_bytes(pickle.dumps(mf))
    script = "import pickle; print(pickle.load(open('mf.pickle', 'rb')).kernel())"
    printed = run(sys.executable, "-c", script, cwd=tmp_path)
    assert float(printed) == pytest.approx(energy(mf), abs=1e-10)


def test_a_users_kernel_runs_by_name():
    name = acii_xc.compile(ROOT / "examples" / "functionals" / "gga_x_am05.mpl")
    assert energy(attach(small(), f"{name}+libxc:gga_c_am05")) == own("gga_x_am05,gga_c_am05")


def test_a_users_kernel_gets_the_default_p0():
    name = acii_xc.compile(ROOT / "examples" / "functionals" / "gga_c_hpc_acsc.mpl")
    assert f"{name}.p0 = 1e-06" in logged(f"gga_x_pbe+{name}")[1]
    with pytest.warns(UserWarning, match="no exchange"):
        attach(small(), name)


def logged(name, params=None, verbose=3):
    mf = small().set(verbose=verbose, stdout=io.StringIO())
    return energy(attach(mf, name, params)), mf.stdout.getvalue()


def test_p0_has_a_default_that_the_log_states():
    default, log = logged("TPSS-ACSC")
    assert "mgga_xc_tpss_acsc.p0 = 1e-06, the default for molecules" in log
    stated, log = logged("TPSS-ACSC", {"p0": 1e-6})
    assert "p0" not in log
    assert stated == pytest.approx(default, abs=1e-11)
    assert abs(logged("TPSS-ACSC", {"p0": 0})[0] - default) > 1e-9


def test_a_full_log_names_the_functional_and_its_paper():
    _, log = logged("TPSS-ACSC", {"mu": 0.4}, verbose=4)
    assert "mgga_xc_tpss_acsc.mu=0.4" in log
    assert acii_xc.info("TPSS-ACSC").reference in log


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("mgga_c_tpss_acsc", "no exchange"),
        ("libxc:gga_c_lyp", "no exchange"),
        ("lda_x+-1*lda_x+gga_c_pbe", "no exchange"),
        ("mgga_x_tpss+TPSS-ACSC", "exchange twice"),
        ("0.25*hf+TPSS-ACSC", "exchange twice"),
        ("gga_x_pbe+libxc:hyb_gga_xc_b3lyp", "exchange twice"),
    ],
)
def test_missing_or_doubled_exchange_warns(name, complaint):
    with pytest.warns(UserWarning, match=complaint) as caught:
        attach(small(), name)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "name",
    ["TPSS-ACSC", "hf+gga_c_pbe", "libxc:hyb_gga_xc_b3lyp", "0.1*hf+0.2*lda_x+0.7*gga_x_pbe"],
)
def test_one_share_of_exchange_does_not_warn(name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        attach(small(), name)


LIMITS = [n for n in acii_xc.available() if acii_xc.info(n).kind in ("gl2", "winf", "wprime")]


@pytest.mark.parametrize(
    ("name", "params", "complaint"),
    [
        *((f"lda_x+{name}", None, "cannot run self-consistently") for name in LIMITS),
        ("libxc:hyb_gga_xc_cam_b3lyp", None, "range-separated"),
        ("libxc:mgga_xc_b97m_v", None, "VV10"),
        ("lda_x+libxc:lda_k_tf", None, "kinetic"),
        ("tpss-acs", None, "Did you mean 'TPSS-ACSC'"),
        ("TPSS-ACSC", {"nu": 0.4}, "unknown parameter 'nu'"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_nothing(name, params, complaint):
    mf = small("pbe")
    before = dict(vars(mf))
    with pytest.raises(ValueError, match=complaint):
        attach(mf, name, params)
    assert all(vars(mf)[key] is value for key, value in before.items())


def test_only_kohn_sham_objects_are_taken():
    with pytest.raises(TypeError, match=r"dft.KS\(mol\), not RHF"):
        attach(scf.RHF(molecule()), TPSS)


def test_a_density_without_tau_is_refused():
    mf = attach(dft.KS(molecule()), TPSS)
    with pytest.raises(ValueError, match="does not hold rho, sigma, tau"):
        mf._numint.eval_xc(mf.xc, [[0.1]] * 4)


@pytest.mark.parametrize("name", ["LDA", "PBE0", "TPSS"])
def test_the_library_knows_the_family(name):
    mf = attach(dft.RKS(molecule("He")), name)
    for question in ("is_lda", "is_gga", "is_meta_gga"):
        assert getattr(mf._numint.libxc, question)(mf.xc) == getattr(dft.libxc, question)(name)
