/* The edge rules on inputs, which docs/edges.md describes. Each limit stands here and nowhere else.
 *
 * block/screen.h applies them. The faster paths apply none: they take a point only if it lies within
 * the limits derived at the end of this file, and leave every other point to screen.h.
 * The rules that derivatives go through, such as tau's, are formulas, in maple/include/point.mpl.
 */
#ifndef ACII_XC_EDGES_H
#define ACII_XC_EDGES_H

#include <float.h>
#include <math.h>

#include "base/kernel.h"

/* An input beyond this size is an error, as NaN is. */
#define LARGEST_INPUT 1e30

/* A total density below the caller's threshold gives 0. Below the least threshold, second
 * derivatives would leave the range of doubles. */
#define DEFAULT_THRESHOLD 1e-15
#define MIN_THRESHOLD 1e-30

/* A spin channel with no more than this share of the other's density is empty. */
#define EMPTY_SHARE 1e-16

/* An input below its floor counts as 0. Without those of sigma and tau, third derivatives would
 * overflow. The mixed sigma has none, and is kept within the Cauchy-Schwarz bound. */
static const double FLOORS[VARIABLE_COUNT] = {
    [ACII_XC_SIGMA] = 1e-80, [ACII_XC_TAU] = 1e-60, [ACII_XC_LAPL] = -INFINITY};

/* No rule applies to a point that passes these tests. Each leaves room for rounding. */

/* The sum of the squares of its inputs is below this, */
#define ORDINARY_SQUARES (LARGEST_INPUT * LARGEST_INPUT / 2)
/* or the sum of their sizes, times this, is finite. */
#define ORDINARY_SIZE_FACTOR (DBL_MAX / LARGEST_INPUT * 2)
/* Each channel has more than this share of the density. */
#define ORDINARY_SHARE (2 * EMPTY_SHARE)

/* Each input that has no sign, but for the density, reaches this. */
static inline double ordinary_floor(void)
{
    double highest = 0;
    _Pragma("GCC unroll 8") for (int v = 0; v < VARIABLE_COUNT; v++)
        highest = FLOORS[v] > highest ? FLOORS[v] : highest;
    return highest;
}

#endif
