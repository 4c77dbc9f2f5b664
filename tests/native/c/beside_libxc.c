/* Both libraries in one program, on the same arrays. Prints the relative difference of each output. */
#include <math.h>
#include <stdio.h>

#include <acii_xc.h>
#include <xc.h>

enum { POINTS = 50, ARRAYS = 6 };

int main(void)
{
    static double rho[2 * POINTS], sigma[3 * POINTS], ours[ARRAYS][6 * POINTS], theirs[ARRAYS][6 * POINTS];
    for (int i = 0; i < POINTS; i++) {
        rho[2 * i] = 0.1 + 0.02 * i, rho[2 * i + 1] = 0.7 - 0.01 * i;
        sigma[3 * i] = 0.3 + 0.01 * i, sigma[3 * i + 1] = 0.1, sigma[3 * i + 2] = 0.9 - 0.01 * i;
    }

    xc_func_type peer;
    if (xc_func_init(&peer, XC_GGA_C_PBE, XC_POLARIZED))
        return 1;
    xc_gga_exc_vxc_fxc(&peer, POINTS, rho, sigma, theirs[0], theirs[1], theirs[2], theirs[3], theirs[4],
                       theirs[5]);
    xc_func_end(&peer);

    acii_xc_functional *functional;
    const acii_xc_inputs inputs = {.rho = rho, .sigma = sigma};
    const acii_xc_outputs outputs = {.zk = ours[0], .vrho = ours[1], .vsigma = ours[2], .v2rho2 = ours[3],
                                     .v2rhosigma = ours[4], .v2sigma2 = ours[5]};
    if (acii_xc_create(&functional, "gga_c_pbe", XC_POLARIZED, NULL) ||
        acii_xc_compute(functional, POINTS, 2, &inputs, &outputs, 1, NULL))
        return 2;
    acii_xc_destroy(functional);

    for (int a = 0; a < ARRAYS; a++) {
        double difference = 0, size = 0;
        for (int i = 0; i < 6 * POINTS; i++)
            difference += fabs(ours[a][i] - theirs[a][i]), size += fabs(theirs[a][i]);
        printf("%g\n", difference / size);
    }
    return 0;
}
