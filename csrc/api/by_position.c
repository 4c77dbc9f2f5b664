/* The entry points of acii_xc_bindings.h, which take their arrays in plain lists. */
#include <stdint.h>

#include "acii_xc_bindings.h"
#include "api/call.h"

struct listed {
    const struct plan *plan;
    double *const *arrays;
};

static int read_outputs(const void *outputs, int f, double **table, int *order, acii_xc_error *error)
{
    (void)f, (void)order, (void)error;
    const struct listed *listed = outputs;
    uintptr_t addresses = 0;
    for (int a = 0; a < listed->plan->array_count; a++)
        addresses |= (uintptr_t)(table[listed->plan->arrays[a].field] = listed->arrays[a]);
    return addresses % sizeof(double) ? ACII_XC_BAD_ARGUMENT : ACII_XC_OK;
}

int acii_xc_compute_listed(const acii_xc_functional *functional, size_t points, int order,
                           double *const *arrays, int threads)
{
    if (!functional || !arrays || order < 0 || order > MAX_ORDER)
        return ACII_XC_BAD_ARGUMENT;
    const double *inputs[VARIABLE_COUNT] = {0};
    uintptr_t addresses = 0;
    for (int v = 0; v < VARIABLE_COUNT; v++)
        if (functional->widths[v])
            addresses |= (uintptr_t)(inputs[v] = *arrays++);
    if (addresses % sizeof(double))
        return ACII_XC_BAD_ARGUMENT;
    const struct listed outputs = {&functional->plans[order], arrays};
    return acii_xc_run_many(1, &functional, points, order, inputs, &outputs, read_outputs, threads, NULL);
}

/* Apart, so that a call of one point does not pay for its stack. */
static __attribute__((noinline)) int run_grid(const acii_xc_functional *functional, size_t points, int order,
                                              const double *const *inputs, double *const *outputs)
{
    const struct listed listed = {&functional->plans[order], outputs};
    return acii_xc_run_many(1, &functional, points, order, inputs, &listed, read_outputs, 1, NULL);
}

int acii_xc_compute_trusted(const acii_xc_functional *functional, size_t points, int order,
                            const double *const *inputs, double *const *outputs)
{
    few_driver *const drive = functional->few_drivers[order];
    return drive(&functional->plans[order], points, inputs, outputs, functional->widths, functional->threshold)
               ? ACII_XC_OK
               : run_grid(functional, points, order, inputs, outputs);
}
