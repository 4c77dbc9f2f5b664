/* For bindings to languages in which filling a struct costs more than a small grid does. */
#ifndef ACII_XC_BINDINGS_H
#define ACII_XC_BINDINGS_H

#include "acii_xc.h"

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif

/* BEGIN DECLARATIONS */

/* acii_xc_compute with one list of arrays: the inputs that the functional reads, then all of its
 * outputs to `order`, each in the order of its struct, with those of the Laplacian last. It gives a
 * code and no message. */
int acii_xc_compute_listed(const acii_xc_functional *functional, size_t points, int order,
                           double *const *arrays, int threads);

/* For a caller that passes one point at a time, and cannot afford to have its arguments checked.
 * `inputs` has an entry for each of ACII_XC_RHO to ACII_XC_LAPL. `outputs` lists those of
 * acii_xc_compute_listed, and any may be NULL. The values of the inputs are checked as usual. */
int acii_xc_compute_trusted(const acii_xc_functional *functional, size_t points, int order,
                            const double *const *inputs, double *const *outputs);

/* END DECLARATIONS */

#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
