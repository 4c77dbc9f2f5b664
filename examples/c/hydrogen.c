/* The hydrogen atom's exchange-correlation energy, from C or C++.
 *
 *     cc hydrogen.c $(acii-xc config --cflags --libs) -lm -o hydrogen && ./hydrogen [NAME]
 */
#include <math.h>
#include <stdio.h>

#include <acii_xc.h>

enum { POINTS = 2000 };

int main(int argc, char **argv)
{
    /* One electron, spin up, on a logarithmic grid. The down components stay 0. */
    static double weights[POINTS], rho[POINTS][2], sigma[POINTS][3], tau[POINTS][2];
    const double pi = acos(-1.0), step = 0.008;
    for (int i = 0; i < POINTS; i++) {
        const double r = 1e-5 * exp(step * i), n = exp(-2 * r) / pi;
        weights[i] = 4 * pi * r * r * r * step;
        rho[i][0] = n;
        sigma[i][0] = 4 * n * n;
        tau[i][0] = n / 2;
    }

    static double zk[POINTS], vrho[POINTS][2], vsigma[POINTS][3], vtau[POINTS][2];
    const acii_xc_input inputs[] = {{"rho", rho[0]}, {"sigma", sigma[0]}, {"tau", tau[0]}, {NULL, NULL}};
    const acii_xc_output outputs[] = {
        {"zk", zk}, {"vrho", vrho[0]}, {"vsigma", vsigma[0]}, {"vtau", vtau[0]}, {NULL, NULL}};

    const char *name = argc > 1 ? argv[1] : "TPSS-ACSC";
    const int threads = 1;
    acii_xc_functional *functional;
    acii_xc_error error;
    const int failed = acii_xc_create(&functional, name, ACII_XC_POLARIZED, &error) ||
                       acii_xc_evaluate(functional, POINTS, inputs, outputs, threads, &error);
    acii_xc_destroy(functional);
    if (failed) {
        fprintf(stderr, "error %d: %s\n", error.code, error.message);
        return 1;
    }

    double energy = 0;
    for (int i = 0; i < POINTS; i++)
        energy += weights[i] * rho[i][0] * zk[i];
    printf("%s %.12f\n", name, energy);
    return 0;
}
