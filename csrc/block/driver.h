#ifndef ACII_XC_DRIVER_H
#define ACII_XC_DRIVER_H

#include "block/job.h"

/* Rows after those of the plans, for the last points of a grid: they do not fill a vector. */
enum { STAGING_ROWS = MAX_COMPONENTS };

/* Runs the points first .. last - 1 in `rows`. It returns ACII_XC_OK, ACII_XC_BAD_INPUT or
 * ACII_XC_NOT_FINITE, and does not say where. */
typedef int grid_driver(const struct job *job, size_t first, size_t last, double *rows,
                        double *staging);
DECLARE_FOR_EACH_ISA(grid_driver, acii_xc_drive);

#endif
