/* A small program that knows Libxc and not us.
 *
 *   host list
 *   host INPUT OUTPUT SPIN ORDER BATCH FUNCTIONAL...
 *
 * INPUT holds rho, sigma, lapl and tau, each for all points. OUTPUT gets 35 arrays for each
 * functional, with room for 12 components a point. A FUNCTIONAL is a name or a number, followed by
 * settings such as ",_mu=0.3", ",dens=1e-8", ",omega=0.4" or ",later". That last one evaluates it once
 * before the settings that follow. Threads share out the batches.
 */
#define _GNU_SOURCE
#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xc.h>

enum { ARRAYS = 35, WIDEST = 12 };

static size_t points, batch;
static int spin, order;
static double *input, *output;

static int list(void)
{
    const int count = xc_number_of_functionals();
    int *numbers = malloc(sizeof(int) * count), *by_name = malloc(sizeof(int) * count);
    char **names = malloc(sizeof(char *) * count);
    for (int i = 0; i < count; i++)
        names[i] = malloc(xc_maximum_name_length() + 1);
    xc_available_functional_numbers(numbers);
    xc_available_functional_numbers_by_name(by_name);
    xc_available_functional_names(names);
    for (int i = 0; i < count; i++) {
        xc_func_type f;
        char *name = xc_functional_get_name(numbers[i]);
        if (xc_func_init(&f, numbers[i], XC_POLARIZED) || xc_functional_get_number(names[i]) != by_name[i])
            return fprintf(stderr, "host: %s or %s is listed wrongly\n", name, names[i]), 1;
        printf("%d\t%s\t%d\t%d\t%d\t%s\t%s", numbers[i], name, xc_family_from_id(numbers[i], NULL, NULL),
               f.info->kind, f.info->flags, f.info->name, f.info->refs[0] ? f.info->refs[0]->ref : "");
        for (int k = 0; k < xc_func_info_get_n_ext_params(f.info); k++)
            printf("\t%s=%.17g", xc_func_info_get_ext_params_name(f.info, k),
                   xc_func_info_get_ext_params_default_value(f.info, k));
        puts("");
        xc_func_end(&f);
        free(name), free(names[i]);
    }
    free(numbers), free(by_name), free(names);
    return 0;
}

#define FIVE(first) o[first], o[first + 1], o[first + 2], o[first + 3], o[first + 4]
#define FIFTEEN(first) FIVE(first), FIVE(first + 5), FIVE(first + 10)

static void evaluate_batch(const xc_func_type *f, size_t first, size_t count)
{
    static const int orders[ARRAYS + 1] = {0, [1 ... 4] = 1, [5 ... 14] = 2, [15 ... 34] = 3, 4};
    static const int of_lda[] = {0, 1, 5, 15, 35}, of_gga[] = {0, 1, 2, 5, 6, 9, 15, 16, 19, 25, 35};
    const int *widths = &f->dim.zk, family = f->info->family;
    const int is_lda = family & (XC_FAMILY_LDA | XC_FAMILY_HYB_LDA), is_gga = family & (XC_FAMILY_GGA | XC_FAMILY_HYB_GGA);
    double *o[70] = {0};
    for (int k = 0; k < (is_lda ? 4 : is_gga ? 10 : ARRAYS); k++) {
        const int a = is_lda ? of_lda[k] : is_gga ? of_gga[k] : k;
        if (orders[a] <= order && f->info->flags & XC_FLAGS_HAVE_EXC << orders[a])
            o[k] = output + a * WIDEST * points + first * widths[a];
    }
    const double *rho = input, *sigma = rho + spin * points, *lapl = sigma + (2 * spin - 1) * points;
    const double *tau = lapl + spin * points;
    rho += spin * first, sigma += (2 * spin - 1) * first, lapl += spin * first, tau += spin * first;
    if (is_lda)
        xc_lda(f, count, rho, FIVE(0));
    else if (is_gga)
        xc_gga(f, count, rho, sigma, FIFTEEN(0));
    else
        xc_mgga(f, count, rho, sigma, lapl, tau, FIFTEEN(0), FIFTEEN(15), FIFTEEN(30), FIFTEEN(45), FIVE(60), FIVE(65));
}

static void evaluate(const xc_func_type *f)
{
    /* A program need not clear its outputs. */
    for (size_t i = 0; i < ARRAYS * WIDEST * points; i++)
        output[i] = 12345;
#pragma omp parallel for schedule(static, 1)
    for (size_t first = 0; first < points; first += batch) {
        if (getenv("HOST_TRAPS"))
            feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW);
        evaluate_batch(f, first, points - first < batch ? points - first : batch);
        fedisableexcept(FE_ALL_EXCEPT);
    }
}

static void apply(xc_func_type *f, char *setting)
{
    const char *key = strsep(&setting, "=");
    const double value = setting ? atof(setting) : 0;
    if (!strcmp(key, "later"))
        evaluate(f);
    else if (!strcmp(key, "dens"))
        xc_func_set_dens_threshold(f, value);
    else if (!strcmp(key, "zeta"))
        xc_func_set_zeta_threshold(f, value);
    else if (!strcmp(key, "sigma"))
        xc_func_set_sigma_threshold(f, value);
    else if (!strcmp(key, "tau"))
        xc_func_set_tau_threshold(f, value);
    else if (!strcmp(key, "omega"))
        f->cam_omega = value; /* as Psi4 does */
    else
        xc_func_set_ext_params_name(f, key, value);
}

int main(int count, char **arguments)
{
    if (count == 2)
        return list();
    spin = atoi(arguments[3]), order = atoi(arguments[4]), batch = atoi(arguments[5]);
    FILE *in = fopen(arguments[1], "rb"), *out = fopen(arguments[2], "wb");
    fseek(in, 0, SEEK_END);
    const size_t size = ftell(in);
    rewind(in);
    points = size / sizeof(double) / (5 * spin - 1);
    input = malloc(size), output = malloc(sizeof(double) * ARRAYS * WIDEST * points);
    if (fread(input, size, 1, in) != 1)
        return 1;
    for (int a = 6; a < count; a++) {
        char *settings = arguments[a], *name = strsep(&settings, ",");
        xc_func_type f;
        if (xc_func_init(&f, atoi(name) ? atoi(name) : xc_functional_get_number(name), spin))
            return fprintf(stderr, "host: no functional %s\n", name), 3;
        while (settings)
            apply(&f, strsep(&settings, ","));
        evaluate(&f);
        fwrite(output, sizeof(double), ARRAYS * WIDEST * points, out);
        xc_func_end(&f);
    }
    return fclose(in) || fclose(out);
}
