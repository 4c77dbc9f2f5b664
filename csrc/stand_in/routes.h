/* The two ways to evaluate a range of a program's points: by our kernels, or by Libxc's. */
#ifndef ACII_XC_ROUTES_H
#define ACII_XC_ROUTES_H

#include "acii_xc_bindings.h"
#include "stand_in/adoption.h"

/* A call from the program. Arrays are in Libxc's order, and any output may be NULL. */
struct batch {
    const struct libxc_functional *p;
    int order;
    const double *inputs[LIBXC_INPUTS];
    double *const *outputs;
};

/* Version 5 takes each output as an argument. Later ones take them all in one struct. */
#define FIVE(X, prefix, first) \
    X(prefix##0, first), X(prefix##1, first + 1), X(prefix##2, first + 2), X(prefix##3, first + 3), \
    X(prefix##4, first + 4)
#define LDA_OUTPUTS(X) FIVE(X, a, 0)
#define GGA_OUTPUTS(X) LDA_OUTPUTS(X), FIVE(X, b, 5), FIVE(X, c, 10)
#define MGGA_OUTPUTS(X) \
    GGA_OUTPUTS(X), FIVE(X, d, 15), FIVE(X, e, 20), FIVE(X, f, 25), FIVE(X, g, 30), FIVE(X, h, 35), \
    FIVE(X, i, 40), FIVE(X, j, 45), FIVE(X, k, 50), FIVE(X, l, 55), FIVE(X, m, 60), FIVE(X, n, 65)
#define AS_PARAMETER(name, place) double *name

#define LDA_START const struct libxc_functional *p, size_t points, const double *rho
#define GGA_START LDA_START, const double *sigma
#define MGGA_START GGA_START, const double *lapl, const double *tau

/* Where each order starts among the outputs of each rung, and where they end. */
static const unsigned char first_of_order[3][LIBXC_ORDERS + 1] = {
    {0, 1, 2, 3, 4, 5}, {0, 1, 3, 6, 10, 15}, {0, 1, 5, 15, 35, 70}};

static inline const double *input_at(const struct batch *batch, int input, size_t point)
{
    const double *array = batch->inputs[input];
    const int spin = batch->p->spin;
    return array ? array + point * (size_t)(input == LIBXC_SIGMA ? 2 * spin - 1 : spin) : NULL;
}

/* `sigma` and `tau` start at the point `first`. It returns a code of acii_xc.h. */
static inline __attribute__((always_inline)) int
by_us_with(const struct batch *batch, size_t first, size_t count, const double *sigma, const double *tau)
{
    const struct adoption *own = adoption_of(batch->p);
    const struct wiring *wiring = &own->wirings[batch->order];
    const double *const inputs[] = {[ACII_XC_RHO] = input_at(batch, LIBXC_RHO, first),
                                    [ACII_XC_SIGMA] = sigma,
                                    [ACII_XC_TAU] = tau,
                                    [ACII_XC_LAPL] = input_at(batch, LIBXC_LAPL, first)};
    if (wiring->is_direct && !first)
        return acii_xc_compute_trusted(own->functional, count, batch->order, inputs, batch->outputs);
    double *outputs[SHARED_OUTPUTS];
    for (int k = 0; k < wiring->count; k++) {
        double *array = batch->outputs[wiring->places[k]];
        outputs[k] = array ? array + first * wiring->widths[k] : NULL;
    }
    return acii_xc_compute_trusted(own->functional, count, batch->order, inputs, outputs);
}

static inline __attribute__((always_inline)) int by_us(const struct batch *batch, size_t first, size_t count)
{
    return by_us_with(batch, first, count, input_at(batch, LIBXC_SIGMA, first), input_at(batch, LIBXC_TAU, first));
}

/* Sets to 0 all that `by_us` writes. */
void acii_xc_clear(const struct batch *batch, size_t first, size_t count);

/* For an accelerated functional. Libxc adds to the outputs, so they must be clear. */
void acii_xc_by_libxc(const struct batch *batch, size_t first, size_t count);

#endif
