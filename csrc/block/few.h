#ifndef ACII_XC_FEW_H
#define ACII_XC_FEW_H

#include "block/job.h"

/* Runs one plan on a few points, as many as fit in one vector. `outputs` has an array, or NULL, for
 * each of the plan's. It returns whether it has filled them. If not, the points are too many or one
 * is bad, and the grid driver must take the call. */
typedef int few_driver(const struct plan *plan, size_t points, const double *const *inputs,
                       double *const *outputs, const int *widths, double threshold);

/* The fastest driver for a plan with inputs of these widths. */
typedef few_driver *few_chooser(const struct plan *plan, const int *widths);
DECLARE_FOR_EACH_ISA(few_chooser, acii_xc_choose_few);

#endif
