/* Sorts a program's points into ordinary ones and those that need more than our kernels.
 *
 * This runs in the program's floating-point mode, which may trap. So a value is used only once a
 * quiet comparison has shown that it is in range.
 */
#ifndef ACII_XC_POINTS_H
#define ACII_XC_POINTS_H

#include <math.h>

#include "base/edges.h"
#include "stand_in/routes.h"

#define POINT_INLINE static inline __attribute__((always_inline))

/* The uniform gas has tau = UNIFORM_TAU n^(5/3). */
#define UNIFORM_TAU 2.871234000188191

POINT_INLINE int is_within(double x, double low, double high)
{
    return isgreater(x, low) && isless(x, high);
}

POINT_INLINE double larger(double a, double b)
{
    return a > b ? a : b;
}

/* Whether `tau` is below that `share` of the uniform gas's, for a channel of density n. */
POINT_INLINE int has_little_tau(double n, double tau, double share, int spin)
{
    const double bound = share * UNIFORM_TAU * n, closed_shell = spin * n;
    return tau * tau * tau < bound * bound * bound * closed_shell * closed_shell;
}

POINT_INLINE int is_vacuum(const struct batch *batch, size_t point, double threshold, const int spin)
{
    const double *rho = batch->inputs[LIBXC_RHO] + point * (size_t)spin;
    /* Libxc adds a negative channel in, and we take it as 0. */
    return isless(rho[0], threshold) && isless(rho[spin - 1], threshold) &&
           (spin == 1 || isless(rho[0] + rho[1], threshold));
}

/* Between these, neither Libxc's edge rules nor ours (docs/edges.md) change a point. */
struct limits {
    double density, share, sigma, tau;
    int has_sigma, has_tau;
};

POINT_INLINE struct limits limits_of(const struct batch *batch, const int rung)
{
    const struct adoption *own = adoption_of(batch->p);
    const struct libxc_thresholds *given = thresholds_of(batch->p, own->major);
    const double gradient = larger(given->sigma, 10 * sqrt(FLOORS[ACII_XC_SIGMA]));
    /* Before version 7, Libxc bounds sigma by tau even in a functional that does not read tau. */
    const int has_tau = rung == 2 && batch->inputs[LIBXC_TAU] && (own->major < 7 || own->info.flags & FLAG_TAU);
    return (struct limits){larger(given->density, own->least_density), larger(given->zeta, 10 * EMPTY_SHARE),
                           gradient * gradient, larger(given->tau, 1e-44), rung > 0, has_tau};
}

/* Whether Libxc and we evaluate the plain formula at a point. A one-orbital region is left out:
 * it lies on a kink, where rounding decides Libxc's derivatives. */
POINT_INLINE int is_plain(const struct batch *batch, size_t point, const struct limits *limits, const int spin)
{
    const double *rho = batch->inputs[LIBXC_RHO] + point * (size_t)spin, highest = LARGEST_INPUT;
    for (int s = 0; s < spin; s++)
        if (!is_within(rho[s], (3 - spin) * limits->density, highest))
            return 0;
    const double least = limits->share * (rho[0] + rho[spin - 1]);
    if (2 * rho[0] <= least || 2 * rho[spin - 1] <= least)
        return 0;
    if (!limits->has_sigma)
        return 1;

    const double *sigma = batch->inputs[LIBXC_SIGMA] + point * (size_t)(2 * spin - 1);
    for (int s = 0; s < spin; s++)
        if (!is_within(sigma[2 * s], limits->sigma, highest))
            return 0;
    if (spin == 2) {
        if (!isless(fabs(sigma[1]), highest))
            return 0;
        const double mixed = larger(fabs(sigma[1]), 1e-100);
        if (mixed * mixed > (1 + 1e-12) * sigma[0] * sigma[2])
            return 0;
    }
    for (int s = 0; s < spin && limits->has_tau; s++) {
        const double tau = batch->inputs[LIBXC_TAU][point * (size_t)spin + (size_t)s];
        if (!is_within(tau, limits->tau, highest) || 8 * rho[s] * tau < (1 + 1e-12) * sigma[2 * s] ||
            has_little_tau(rho[s], tau, 1e-11, spin))
            return 0;
    }
    return 1;
}

#define NEARLY_STATIONARY 1e-3

POINT_INLINE int is_nearly_stationary(double n, double tau, int spin)
{
    return is_within(n, MIN_THRESHOLD / 10, LARGEST_INPUT) && is_within(tau, -LARGEST_INPUT, LARGEST_INPUT) &&
           has_little_tau(n, larger(tau, 1e-70), NEARLY_STATIONARY, spin);
}

POINT_INLINE int may_need_steadying(const struct batch *batch, size_t point, const int spin)
{
    const double *rho = batch->inputs[LIBXC_RHO] + point * (size_t)spin;
    const double *tau = batch->inputs[LIBXC_TAU] + point * (size_t)spin;
    return is_nearly_stationary(rho[0], tau[0], spin) || (spin == 2 && is_nearly_stationary(rho[1], tau[1], spin));
}

/* The rule of every self-consistent adapter for one channel. `steadied` in
 * python/acii_xc/sums/singularities.py explains it. */
POINT_INLINE void steady(double n, double *sigma, double *tau, int spin)
{
    if (!is_nearly_stationary(n, *tau, spin))
        return;
    const double uniform = UNIFORM_TAU * n * cbrt(spin * n * spin * n);
    if (!isless(8 * n * (*tau - 1e-10 * uniform), *sigma))
        return;
    if (*sigma == 0 && *tau < 1e-12 * uniform)
        *sigma = 1e-70;
    *tau = 0;
}

#endif
