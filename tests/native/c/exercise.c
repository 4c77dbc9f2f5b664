/* Drives the whole C interface with floating-point traps on. It is also run under sanitizers,
 * so every array is allocated at exactly its size. */
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "acii_xc.h"

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (printf("line %d: %s: %s\n", __LINE__, #condition, error.message), exit(1)))

static acii_xc_error error;

/* A long array has long runs of ordinary numbers, since only those go through a pipeline. */
static double *wild(size_t count)
{
    static const double special[] = {0, -1, 1e30, 1e-310, 1e-15, 1e-40};
    double *values = malloc(count * sizeof *values);
    for (size_t i = 0; i < count; i++)
        if (count > 600 && rand() % 4000)
            values[i] = 1 + rand() % 1000 / 500.0;
        else
            values[i] = rand() % 3 ? ldexp(1 + rand() % 100, rand() % 140 - 90) : special[rand() % 6];
    return values;
}

/* Each output of `order` that the structs gave comes out the same by its name, twice in one pass. */
static void compare_with_named_arrays(const acii_xc_functional *f, size_t points, int order,
                                      const acii_xc_inputs *in, const acii_xc_outputs *out)
{
    const acii_xc_input inputs[] = {{"eta", in->eta}, {"rho", in->rho}, {"sigma", in->sigma},
                                    {"tau", in->tau}, {"y", in->y},     {"later", NULL},
                                    {NULL, NULL}};
    const acii_xc_output by_order[] = {
        {"zk", out->zk}, {"vrho", out->vrho}, {"v2sigma2", out->v2sigma2}, {"v3rho2sigma", out->v3rho2sigma}};
    const acii_xc_output expected = by_order[order];
    const size_t bytes = points * (size_t)acii_xc_array_width(f, expected.name) * sizeof(double);
    const acii_xc_output first[] = {{expected.name, malloc(bytes)}, {"v4rho4", NULL}, {NULL, NULL}};
    const acii_xc_output second[] = {{expected.name, malloc(bytes)}, {NULL, NULL}};
    const acii_xc_functional *const both[] = {f, f};
    const acii_xc_output *const lists[] = {first, second};
    REQUIRE(acii_xc_evaluate_many(2, both, points, inputs, lists, 1, &error) == ACII_XC_OK);
    REQUIRE(!memcmp(first->values, expected.values, bytes) && !memcmp(second->values, expected.values, bytes));
    free(first->values), free(second->values);
}

static void refuse_wrong_names(void)
{
    acii_xc_functional *f;
    double x[2] = {1, 1}, zk, other;
    const acii_xc_input rho[] = {{"rho", x}, {NULL, NULL}}, typo[] = {{"roh", x}, {NULL, NULL}};
    const acii_xc_input twice[] = {{"rho", x}, {"rho", x}, {NULL, NULL}};
    const acii_xc_output energy[] = {{"zk", &zk}, {NULL, NULL}}, later[] = {{"v9rho9", &zk}, {NULL, NULL}};
    const acii_xc_output both[] = {{"zk", &zk}, {"zk", &other}, {NULL, NULL}}, onto[] = {{"zk", x}, {NULL, NULL}};
    REQUIRE(acii_xc_create(&f, "lda_x", ACII_XC_POLARIZED, &error) == ACII_XC_OK);
    REQUIRE(acii_xc_evaluate(f, 1, rho, energy, 1, &error) == ACII_XC_OK && zk < 0);
    REQUIRE(acii_xc_evaluate(f, 1, typo, energy, 1, &error) == ACII_XC_UNKNOWN_NAME);
    REQUIRE(acii_xc_evaluate(f, 1, rho, later, 1, &error) == ACII_XC_UNKNOWN_NAME);
    REQUIRE(strstr(error.message, "no output named 'v9rho9'"));
    REQUIRE(acii_xc_evaluate(f, 1, twice, energy, 1, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_evaluate(f, 1, rho, both, 1, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_evaluate(f, 1, rho, onto, 1, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_evaluate(f, 1, rho + 1, energy, 1, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_evaluate(f, 1, NULL, energy, 1, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_evaluate(f, 1, rho, NULL, 1, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_array_width(f, "rho") == 2 && acii_xc_array_width(f, "v3rho3") == 4);
    REQUIRE(acii_xc_array_width(f, "vtau") == 0 && acii_xc_array_width(f, "v9rho9") == -1);
    acii_xc_destroy(f);
}

/* The structs have no member for the Laplacian. */
static void exercise_laplacian(const acii_xc_functional *f, size_t points, int order, int threads)
{
    acii_xc_input inputs[] = {{"rho", 0}, {"sigma", 0}, {"tau", 0}, {"lapl", 0}, {NULL, NULL}};
    acii_xc_output outputs[] = {{"zk", 0}, {"vlapl", 0}, {"v2lapl2", 0}, {"v3rhosigmalapl", 0}, {NULL, NULL}};
    double *in[4];
    for (int v = 0; v < 4; v++)
        inputs[v].values = in[v] = wild(points * (size_t)acii_xc_array_width(f, inputs[v].name));
    for (int k = 0; k <= order; k++)
        outputs[k].values = malloc(points * (size_t)acii_xc_array_width(f, outputs[k].name) * sizeof(double));
    REQUIRE(acii_xc_evaluate(f, points, inputs, outputs, threads, &error) == ACII_XC_OK);
    for (size_t i = 0; i < points; i++)
        REQUIRE(isfinite(outputs[order].values[i]));
    if (points) {
        const acii_xc_inputs without = {.rho = in[0], .sigma = in[1], .tau = in[2]};
        const acii_xc_outputs energy = {.zk = outputs[0].values};
        REQUIRE(acii_xc_compute(f, points, 0, &without, &energy, 1, &error) == ACII_XC_BAD_ARGUMENT);
        REQUIRE(strstr(error.message, "lapl is needed"));
        in[3][points - 1] = NAN;
        REQUIRE(acii_xc_evaluate(f, points, inputs, outputs, threads, &error) == ACII_XC_BAD_INPUT);
        REQUIRE(error.variable == ACII_XC_LAPL && error.index == points - 1);
    }
    for (int k = 0; k < 4; k++)
        free(in[k]), free(outputs[k].values);
}

static void exercise(const acii_xc_functional *f, int spin, size_t points, int order, int threads)
{
    if (acii_xc_input_width(f, ACII_XC_LAPL)) {
        exercise_laplacian(f, points, order, threads);
        return;
    }
    double *in[5];
    for (int v = 0; v < 5; v++)
        in[v] = wild(points * (size_t)acii_xc_input_width(f, v));
    const acii_xc_inputs inputs = {in[0], in[1], in[2], in[3], in[4]};
#define OUTPUT(width) malloc(points * (spin == 2 ? width : 1) * sizeof(double))
    const acii_xc_outputs out = {.zk = OUTPUT(1), .vrho = OUTPUT(2), .vsigma = OUTPUT(3),
                                 .v2rhotau = OUTPUT(4), .v2sigma2 = OUTPUT(6),
                                 .v3rho2sigma = OUTPUT(9), .v3sigma2tau = OUTPUT(12)};
    feclearexcept(FE_ALL_EXCEPT);
    REQUIRE(acii_xc_compute(f, points, order, &inputs, &out, threads, &error) == ACII_XC_OK);
    REQUIRE(!fetestexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW));
    for (size_t i = 0; i < points; i++)
        REQUIRE(isfinite(out.zk[i]));
    compare_with_named_arrays(f, points, order, &inputs, &out);
    REQUIRE(acii_xc_compute_prefactor(f, points, &inputs, out.zk, &error) == ACII_XC_OK);
    if (points) {
        in[0][points - 1] = NAN;
        REQUIRE(acii_xc_compute(f, points, order, &inputs, &out, threads, &error) == ACII_XC_BAD_INPUT);
        REQUIRE(error.variable == ACII_XC_RHO && error.index == points - 1);
    }
    for (int v = 0; v < 5; v++)
        free(in[v]);
    free(out.zk), free(out.vrho), free(out.vsigma), free(out.v2rhotau), free(out.v2sigma2);
    free(out.v3rho2sigma), free(out.v3sigma2tau);
}

static void refuse_mistakes(void)
{
    acii_xc_functional *f;
    double x = 1, zk;
    const acii_xc_inputs inputs = {.rho = &x};
    const acii_xc_outputs outputs = {.zk = &zk};
    REQUIRE(acii_xc_create(&f, "mgga_x_tpps", 1, &error) == ACII_XC_UNKNOWN_NAME && !f);
    REQUIRE(strstr(error.message, "Did you mean 'mgga_x_tpss'"));
    REQUIRE(acii_xc_create(&f, "lda_x", 3, NULL) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_create(&f, NULL, 1, &error) == ACII_XC_OK);
    REQUIRE(acii_xc_compute(f, 1, 0, &inputs, &outputs, 1, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_add_term(f, 1, "TPSS-ACSC", &error) == ACII_XC_OK);
    REQUIRE(acii_xc_add_term(f, 1, "nothing", &error) == ACII_XC_UNKNOWN_NAME);
    REQUIRE(acii_xc_add_term(f, 1, "PBE0", &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_set_parameter(f, "tpss-acsc.mu", 0.4, &error) == ACII_XC_OK);
    REQUIRE(acii_xc_set_parameter(f, "nu", 0.4, &error) == ACII_XC_UNKNOWN_NAME);
    REQUIRE(acii_xc_set_parameter(f, "mu", NAN, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_set_dens_threshold(f, NAN, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_compute(f, 1, 0, &inputs, &outputs, 1, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(strstr(error.message, "sigma"));
    REQUIRE(acii_xc_compute(f, 1, 4, &inputs, &outputs, 1, &error) == ACII_XC_BAD_ARGUMENT);
    REQUIRE(acii_xc_compute(NULL, 1, 0, &inputs, &outputs, 1, &error) == ACII_XC_BAD_ARGUMENT);
    acii_xc_destroy(f);
    acii_xc_destroy(NULL);
}

int main(void)
{
    static const size_t sizes[] = {0, 1, 16, 47, 97, 701, 7000};
#ifdef __GLIBC__
    const int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    const int has_traps = feenableexcept(traps) != -1;
#endif
    for (int spin = 1; spin <= 2; spin++) {
        acii_xc_functional *f, *sum;
        REQUIRE(acii_xc_create(&sum, NULL, spin, &error) == ACII_XC_OK);
        for (int k = 0; k < acii_xc_kernel_count(); k++) {
            const acii_xc_info *info = acii_xc_kernel_info(k);
            REQUIRE(acii_xc_create(&f, info->name, spin, &error) == ACII_XC_OK);
            for (int order = 0; order <= 3; order++)
                for (int s = 0; s < (order == 1 ? 7 : order == 2 ? 6 : 5); s++)
                    exercise(f, spin, sizes[s], order, 2);
            acii_xc_destroy(f);
            if (!info->yukawa_alpha)
                REQUIRE(acii_xc_add_term(sum, 0.5, info->name, &error) == ACII_XC_OK);
        }
        exercise(sum, spin, 100, 3, 1);
        acii_xc_destroy(sum);
    }
    refuse_mistakes();
    refuse_wrong_names();
#ifdef __GLIBC__
    REQUIRE(!has_traps || fegetexcept() == traps);
#endif
    printf("exercised %d kernels\n", acii_xc_kernel_count());
    return 0;
}
