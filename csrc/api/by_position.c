/* The entry point of acii_xc_bindings.h, which takes its arrays in one plain list. */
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
