/* A user's program, which knows only the header of one release. It calls every function there, and
 * prints all 56 outputs. A guard follows each struct: a library that takes one for larger than it
 * was reads a wild pointer, or spoils the guard. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "acii_xc.h"

enum { FIELDS = 56, WIDEST = 12, GUARD = 64 };

static struct { acii_xc_error error; unsigned char guard[GUARD]; } failure;
static struct { acii_xc_inputs inputs; unsigned char guard[GUARD]; } in;
static struct { acii_xc_outputs outputs[2]; unsigned char guard[GUARD]; } out;
static double values[2][FIELDS][WIDEST];

static void require(int code)
{
    if (code) {
        printf("failed: %s\n", failure.error.message);
        exit(1);
    }
}

static void print_and_clear(int count)
{
    for (int f = 0; f < count; f++)
        for (int k = 0; k < FIELDS; k++)
            for (int c = 0; c < WIDEST; c++)
                if (values[f][k][c])
                    printf("output_%d_%d_%d %.17g\n", f, k, c, values[f][k][c]);
    memset(values, 0, sizeof values);
}

int main(int argc, char **argv)
{
    static double rho[] = {0.3, 0.2}, sigma[] = {0.1, 0.02, 0.05}, tau[] = {0.4, 0.3};
    static double y[] = {0.9, 1.1}, eta[] = {1.2, 0.8};
    acii_xc_error *error = &failure.error;
    memset(&failure, 0xAB, sizeof failure), memset(&in, 0xAB, sizeof in), memset(&out, 0xAB, sizeof out);
    in.inputs = (acii_xc_inputs){rho, sigma, tau, y, eta};
    for (int f = 0; f < 2; f++) {
        double *members[FIELDS];
        for (int k = 0; k < FIELDS; k++)
            members[k] = values[f][k];
        memcpy(&out.outputs[f], members, sizeof members);
    }

    acii_xc_functional *sum, *other;
    require(acii_xc_create(&sum, "YUKx2", ACII_XC_POLARIZED, error));
    require(acii_xc_add_term(sum, 0.5, "mgga_x_tpss", error));
    require(acii_xc_set_parameter(sum, "mu", 0.4, error));
    require(acii_xc_create(&other, argc > 1 ? argv[1] : "gga_c_pbe", ACII_XC_POLARIZED, error));
    require(acii_xc_compute(sum, 1, 1, &in.inputs, out.outputs, 1, error));
    print_and_clear(1);
    const acii_xc_functional *const both[] = {sum, other};
    require(acii_xc_compute_many(2, both, 1, 3, &in.inputs, out.outputs, 1, error));
    print_and_clear(2);
    require(acii_xc_compute_prefactor(sum, 1, &in.inputs, values[0][0], error));
    require(acii_xc_compute_parameter_derivative(sum, "mu", 1, &in.inputs, values[0][1], error));
    print_and_clear(1);
    for (int v = ACII_XC_RHO; v <= ACII_XC_ETA; v++)
        printf("width %d\n", acii_xc_input_width(sum, v));

    const acii_xc_info *info;
    char path[4096];
    require(acii_xc_find_info("YUKx2", &info, error));
    printf("%s_%s %d\nalpha %.17g\n", info->name, info->kind, info->inputs, info->yukawa_alpha);
    require(acii_xc_find_info("gga_x_pbe", &info, error));
    for (int p = 0; p < info->parameter_count; p++)
        printf("%s %.17g\n", info->parameter_names[p], info->parameter_defaults[p]);
    require(acii_xc_compiled_path("mine@0123456789abcdef", path, sizeof path, error));
    printf("listed %d\n", acii_xc_kernel_info(acii_xc_kernel_count() - 1) != NULL);
    printf("isa %d\n", acii_xc_has_isa(acii_xc_isa(sum)));

#if ACII_XC_VERSION_MAJOR || ACII_XC_VERSION_MINOR >= 2
    static double lapl[] = {0.1, -0.2};
    const acii_xc_input named[] = {{"rho", rho}, {"sigma", sigma}, {"lapl", lapl}, {NULL, NULL}};
    const acii_xc_output wanted[] = {{"zk", values[0][0]}, {"v2rholapl", values[0][1]}, {NULL, NULL}};
    const acii_xc_output *const lists[] = {wanted};
    require(acii_xc_add_term(other, 1, "r2SCAN-L", error));
    require(acii_xc_evaluate(other, 1, named, wanted, 1, error));
    require(acii_xc_evaluate_prefactor(other, 1, named, values[0][2], error));
    require(acii_xc_evaluate_parameter_derivative(other, "k1", 1, named, values[0][3], error));
    print_and_clear(1);
    require(acii_xc_evaluate_many(1, both + 1, 1, named, lists, 1, error));
    print_and_clear(1);
    printf("width %d\nversion %d\n", acii_xc_array_width(other, "v2rholapl"), *acii_xc_version() != 0);
#endif

    eta[1] = 1e31;
    printf("code %d\n", acii_xc_compute(sum, 1, 1, &in.inputs, out.outputs, 1, error));
    printf("variable %d\nindex %d\n", error->variable, (int)error->index);
    printf("code %d\n", acii_xc_set_dens_threshold(sum, -1, error));
    for (int i = 0; i < GUARD; i++)
        require(failure.guard[i] != 0xAB || in.guard[i] != 0xAB || out.guard[i] != 0xAB);
    acii_xc_destroy(sum), acii_xc_destroy(other);
    return 0;
}
