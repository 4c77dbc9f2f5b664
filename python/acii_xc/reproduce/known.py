"""Published numbers that we do not match: our value for each, and the reason."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Known:
    reason: str
    values: dict[str, float]


KNOWN: dict[str, list[Known]] = {
    "acsc-table4": [
        Known(
            "Probably a misprint: it repeats the entry of NH3, and the TPSS value of N2 matches.",
            {"N2 TPSS-ACSC": -32.96},
        ),
    ],
    "acsc-table5": [
        Known(
            "Unexplained. The TPSS column matches, so the geometries and basis are not the cause. "
            "The paper does not say what it does where w0 - w_inf <= 0, or at the cusp of zero "
            "gradient.",
            {
                "SiH4 TPSS-ACSC": 333.5,
                "SiH4 mu=0.40": 328.3,
                "S2 TPSS-ACSC": 115.8,
                "S2 mu=0.40": 107.4,
                "C3H4 TPSS-ACSC": 722.9,
                "C2H2O2 mu=0.40": 620.2,
                "C4H8 TPSS-ACSC": 1179.7,
            },
        ),
    ],
    "yukawa-table1": [
        Known(
            "A misprint. The cusp gives s = 0.42 at the nucleus, so PBE's F_x is above 1, as the "
            "paper has it for Ne and Ar.",
            {"He PBE F_x(0)": 1.038},
        ),
        Known(
            "The paper's LDA potential, which follows from the density alone, is ours at about r "
            "= 0.018/Z for all three atoms, not at r = 0.",
            {"Ne LDA v_x(0) (Ha)": -8.372, "Ar LDA v_x(0) (Ha)": -15.392},
        ),
        Known(
            "The paper's values are 0.7% shallower than ours at r = 0. Its LDA row is not that of "
            "r = 0 either, but the same shift of r does not explain these.",
            {
                "Ne YUKx0 v_x(0) (Ha)": -8.530,
                "Ne YUKx1 v_x(0) (Ha)": -8.468,
                "Ar YUKx0 v_x(0) (Ha)": -15.567,
                "Ar YUKx1 v_x(0) (Ha)": -15.495,
            },
        ),
    ],
    "yukawa-table2": [
        Known(
            "The paper's values are 7/8 of ours, as if it had divided the sum over seven spheres "
            "by eight.",
            {
                "rs=2 LDA (%)": 4.607,
                "rs=2 LDA (Ha)": 0.2930,
                "rs=2 PBE (%)": 0.781,
                "rs=2 PBE (Ha)": 0.0434,
                "rs=2 TPSS (%)": 1.037,
                "rs=2 TPSS (Ha)": 0.0668,
                "rs=2 SCAN (%)": 0.201,
                "rs=2 SCAN (Ha)": 0.0176,
                "rs=4 LDA (%)": 4.722,
                "rs=4 LDA (Ha)": 0.1618,
                "rs=4 PBE (%)": 0.669,
                "rs=4 PBE (Ha)": 0.0183,
                "rs=4 TPSS (%)": 0.833,
                "rs=4 TPSS (Ha)": 0.0272,
                "rs=4 SCAN (%)": 0.580,
                "rs=4 SCAN (Ha)": 0.0205,
            },
        ),
        Known(
            "The same 7/8, and the error of the trapezoid rule at the kink of the Yukawa kernel: "
            "with a step of 0.0135 in ln r, that gives these rows within 0.03 points and 0.002 "
            "Ha.",
            {
                "rs=2 YUKx0 (%)": 1.095,
                "rs=2 YUKx0 (Ha)": 0.0417,
                "rs=2 YUKx1 (%)": 2.224,
                "rs=2 YUKx1 (Ha)": 0.1156,
                "rs=2 YUKx2 (%)": 1.161,
                "rs=4 YUKx0 (%)": 1.892,
                "rs=4 YUKx0 (Ha)": 0.0517,
                "rs=4 YUKx1 (%)": 3.068,
                "rs=4 YUKx1 (Ha)": 0.0939,
                "rs=4 YUKx2 (%)": 1.454,
            },
        ),
    ],
    "yukawa-table3": [
        Known(
            "At these densities the wave is no small perturbation: near 2 k_F it breaks the "
            "sphere into shells. For 58 electrons at rs = 6, leaving out kappa = 0.6 and 0.7 from "
            "a mesh of 0.1 gives LDA and PBE within 10% of the paper. It does not say which kappa "
            "it used.",
            {
                "Z=58 rs=5 LDA": 0.630,
                "Z=58 rs=5 PBE": 1.519,
                "Z=58 rs=5 TPSS": 1.380,
                "Z=58 rs=5 SCAN": 1.330,
                "Z=58 rs=5 YUKx0": 0.693,
                "Z=58 rs=5 YUKx1": 0.673,
                "Z=58 rs=5 YUKx2": 0.835,
                "Z=58 rs=6 LDA": 0.682,
                "Z=58 rs=6 PBE": 1.797,
                "Z=58 rs=6 TPSS": 1.649,
                "Z=58 rs=6 SCAN": 1.488,
                "Z=58 rs=6 YUKx0": 0.763,
                "Z=58 rs=6 YUKx1": 0.714,
                "Z=58 rs=6 YUKx2": 1.017,
                "Z=92 rs=5 LDA": 0.880,
                "Z=92 rs=5 PBE": 2.627,
                "Z=92 rs=5 TPSS": 2.403,
                "Z=92 rs=5 SCAN": 2.268,
                "Z=92 rs=5 YUKx0": 1.007,
                "Z=92 rs=5 YUKx1": 0.900,
                "Z=92 rs=5 YUKx2": 1.719,
                "Z=92 rs=6 LDA": 1.024,
                "Z=92 rs=6 PBE": 3.094,
                "Z=92 rs=6 TPSS": 2.837,
                "Z=92 rs=6 SCAN": 2.517,
                "Z=92 rs=6 YUKx0": 1.130,
                "Z=92 rs=6 YUKx1": 1.009,
                "Z=92 rs=6 YUKx2": 2.144,
            },
        ),
        Known(
            "Within 0.08. The paper does not say which kappa it used, and its YUKx energies of "
            "jellium carry the quadrature error that Table II shows. Neither was shown to be the "
            "cause.",
            {
                "Z=92 rs=2 YUKx0": 0.506,
                "Z=92 rs=2 YUKx1": 0.547,
                "Z=92 rs=2 YUKx2": 0.623,
                "Z=92 rs=3 YUKx2": 1.001,
                "Z=92 rs=4 SCAN": 1.970,
                "Z=92 rs=4 YUKx1": 0.792,
            },
        ),
    ],
    "yukawa-fig8": [
        Known(
            "The caption's orbitals seem not to be LDA's, as those of its neon are not. All three "
            "values lie between ours on Hartree-Fock and on exchange-only LDA orbitals.",
            {"jellium LDA": -3.9046, "jellium YUKc": -3.8909, "jellium PBE": -3.5280},
        ),
    ],
    "genisi-table1": [
        Known(
            "Unexplained. Our spheres' correlation energies are 0.5 to 1% of the reference more "
            "negative. In Fig. 4, a W_inf higher by 0.1% would close the gap of all four models "
            "to 0.003 Ha. The atom of Fig. 6 matches to that as it is.",
            {
                "rs=2 ISI": 34.45,
                "rs=2 revISI": 21.62,
                "rs=2 LB": 104.92,
                "rs=2 UEG-ISI": 3.71,
                "rs=2 genISI": 4.97,
                "rs=3 ISI": 27.74,
                "rs=3 revISI": 16.18,
                "rs=3 UEG-ISI": 2.93,
                "rs=3 genISI": 2.48,
                "rs=4 ISI": 23.56,
                "rs=4 revISI": 12.93,
                "rs=4 SPL": 64.99,
                "rs=4 LB": 82.70,
                "rs=4 UEG-ISI": 2.51,
                "rs=5 ISI": 20.58,
                "rs=5 revISI": 10.71,
                "rs=5 LB": 75.51,
                "rs=5 UEG-ISI": 2.22,
            },
        ),
    ],
    "genisi-fig1": [
        Known(
            "The text gives 0.08 as a rough value, and says that it is similar to revISI's error, "
            "which is 0.085 too.",
            {"error at d=0.74": 0.0850},
        ),
    ],
    "genisi2-table1": [
        Known(
            "A misprint: the printed ingredients give 424.8.",
            {"Ne SPL": 424.75},
        ),
        Known(
            "These columns do not follow from the printed ingredients, to the digits printed.",
            {
                "exponential genISI": 37.71,
                "exponential genISI2": 37.62,
                "Be SPL": 104.64,
                "Be LB": 108.82,
                "Be ISI": 103.09,
                "Be revISI": 102.33,
                "Be genISI": 107.13,
                "Be genISI2": 97.75,
            },
        ),
    ],
    "genisi2-table3": [
        Known(
            "The printed value is genISI's, not genISI2's.",
            {"Ne PBE genisi2": -0.3985},
        ),
        Known(
            "The HF rows are those of uncontracted aug-cc-pV5Z, not of the caption's aug-cc-pV6Z.",
            {
                "He HF gap_ev": 27.195,
                "Ne HF gl2": -0.3737,
                "Ne HF genisi2": -0.3251,
                "Ne HF gap_ev": 26.650,
            },
        ),
        Known(
            "Unexplained: the ingredients of these rows match. A gap is sensitive to the basis, "
            "and that of the HF rows is not the caption's.",
            {
                "He S-VWN gap_ev": 16.780,
                "He PBE gap_ev": 16.892,
                "Ne S-VWN gap_ev": 15.145,
                "Ne PBE gap_ev": 14.760,
                "Ne OEPx gap_ev": 18.837,
            },
        ),
    ],
}
