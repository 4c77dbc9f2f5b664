/* A shortcut past screen.h. In most blocks of a grid no edge rule applies, so the inputs are
 * copied to their rows as they are, and checked afterwards all at once.
 */
#ifndef ACII_XC_ORDINARY_H
#define ACII_XC_ORDINARY_H

#include "block/screen.h"

/* Of the numbers that were copied, lane by lane. The sum of squares keeps any NaN. */
struct extent {
    vec least, squares;
    vec unbounded; /* a mask: a mixed sigma exceeds what the other two allow */
};

INLINE struct extent copy_variable(double *rows, const double *from, const int width)
{
    struct extent extent = {v_set(INFINITY), v_set(0.0), v_set(0.0)};
    vec squares[2] = {v_set(0.0), v_set(0.0)};
    _Pragma("GCC unroll 12") for (int k = 0; k < BLOCK / LANES; k++) {
        vec x[3];
        load(x, from, width, k, (struct span){BLOCK, 0});
        _Pragma("GCC unroll 3") for (int c = 0; c < width; c++) ROW(c, k) = x[c];
        const vec first = x[0], last = x[width - 1];
        extent.least = v_min(extent.least, width == 1 ? first : v_min(first, last));
        if (width == 1)
            squares[k % 2] = add_square(squares[k % 2], first);
        else if (width == 2)
            squares[k % 2] += add_square(first * first, last);
        else {
            const vec mixed = x[1] * x[1];
            squares[k % 2] += add_square(add_square(mixed, first), last);
            extent.unbounded = v_or(extent.unbounded, v_less(first * last, mixed));
        }
    }
    extent.squares = squares[0] + squares[1];
    return extent;
}

INLINE void set_masks(double *rows)
{
    for (int row = ROW_LIVE; row <= ROW_BOTH; row++)
        for (int k = 0; k < BLOCK / LANES; k++)
            ROW(row, k) = v_not(v_set(0.0));
}

INLINE int has_empty_channel(struct extent densities)
{
    const vec empty = densities.squares * (ORDINARY_SHARE * ORDINARY_SHARE);
    return v_any(v_less_equal(densities.least * densities.least, empty));
}

/* Parallel gradients, as in an atom, pass the bound by rounding. */
INLINE void bound_mixed_sigma(double *rows)
{
    for (int k = 0; k < BLOCK / LANES; k++)
        ROW(ROW_SIGMA + 1, k) = bounded(ROW(ROW_SIGMA, k), ROW(ROW_SIGMA + 1, k), ROW(ROW_SIGMA + 2, k));
}

/* For the whole block that starts at point `first`. If it returns 1, the rows but for the masks
 * are as screen() would fill them, and the block is BLOCK_FULL. */
static __attribute__((noinline)) int copy_if_ordinary(const struct job *job, size_t first, double *rows)
{
    vec squares = v_set(0.0);
    for (int v = 0; v < VARIABLE_COUNT; v++) {
        const int width = job->widths[v];
        if (!width)
            continue;
        const double *from = job->inputs[v] + first * (size_t)width;
        double *own = rows + FIRST_ROWS[v] * BLOCK;
        const struct extent extent = width == 1   ? copy_variable(own, from, 1)
                                     : width == 2 ? copy_variable(own, from, 2)
                                                  : copy_variable(own, from, 3);
        if (v_any(v_less(extent.least, v_set(v == ACII_XC_RHO ? job->threshold : FLOORS[v]))) ||
            (v == ACII_XC_RHO && width == 2 && has_empty_channel(extent)))
            return 0;
        if (v_any(extent.unbounded))
            bound_mixed_sigma(rows);
        squares += extent.squares;
    }
    return are_surely_valid(squares);
}

#endif
