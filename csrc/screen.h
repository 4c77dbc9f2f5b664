/* The one screening layer: from the caller's arrays to the input rows of a block.
 * docs/edges.md states the rules. That for tau is in maple/include/point.mpl, because
 * derivatives go through it.
 */
#ifndef ACII_XC_SCREEN_H
#define ACII_XC_SCREEN_H

#include "driver.h"
#include "transpose.h"

#define EMPTY_SHARE 1e-16
/* Smaller values count as 0: third derivatives would overflow. */
#define MIN_SIGMA 1e-90
#define MIN_TAU 1e-60

enum block_state { BLOCK_INVALID, BLOCK_VACUUM, BLOCK_LIVE };

/* Copies one variable into its rows, and returns the mask of lanes that were always valid. */
INLINE vec read_variable(double *rows, const double *from, const int width, int count)
{
    vec valid = v_not(v_set(0.0));
    for (int i = 0; i < count; i += LANES, rows += LANES, from += width * LANES) {
        vec x[3], unused;
        if (width == 1)
            x[0] = v_load(from);
        else
            load_pairs(from, width, &x[0], &x[1]);
        if (width == 3)
            load_pairs(from + 1, width, &unused, &x[2]);
        _Pragma("GCC unroll 3") for (int c = 0; c < width; c++) {
            valid = v_and(valid, v_less_equal(v_abs(x[c]), v_set(MAX_INPUT)));
            ROW(c, 0) = x[c];
        }
    }
    return valid;
}

/* Sets to 0 what is below `floor`, or outside the mask row. */
INLINE void floor_row(double *rows, int row, double floor, int mask, int vectors)
{
    for (int k = 0; k < vectors; k++)
        ROW(row, k) = v_and(ROW(row, k), v_and(v_less_equal(v_set(floor), ROW(row, k)), ROW(mask, k)));
}

INLINE vec screen_density(double *rows, double threshold, int vectors)
{
    vec any = v_set(0.0);
    for (int k = 0; k < vectors; k++) {
        const vec live = v_less_equal(v_set(threshold), ROW(ROW_RHO, k));
        ROW(ROW_RHO, k) = v_select(live, ROW(ROW_RHO, k), v_set(1.0));
        ROW(ROW_LIVE, k) = live;
        any = v_or(any, live);
    }
    return any;
}

INLINE vec screen_spin_densities(double *rows, double threshold, int vectors)
{
    vec any = v_set(0.0);
    for (int k = 0; k < vectors; k++) {
        const vec up = v_max(ROW(ROW_RHO, k), v_set(0.0));
        const vec down = v_max(ROW(ROW_RHO + 1, k), v_set(0.0));
        const vec live = v_less_equal(v_set(threshold), up + down);
        const vec floor = v_select(live, (up + down) * EMPTY_SHARE, v_set(1.0));
        const vec up_occupied = v_and(live, v_less(floor, up));
        const vec down_occupied = v_and(live, v_less(floor, down));
        ROW(ROW_RHO, k) = v_max(up, floor);
        ROW(ROW_RHO + 1, k) = v_max(down, floor);
        ROW(ROW_LIVE, k) = live;
        ROW(ROW_UP, k) = up_occupied;
        ROW(ROW_DOWN, k) = down_occupied;
        ROW(ROW_BOTH, k) = v_and(up_occupied, down_occupied);
        any = v_or(any, live);
    }
    return any;
}

INLINE void bound_mixed_sigma(double *rows, int vectors)
{
    for (int k = 0; k < vectors; k++) {
        const vec bound = v_sqrt(ROW(ROW_SIGMA, k) * ROW(ROW_SIGMA + 2, k));
        ROW(ROW_SIGMA + 1, k) = v_max(v_min(ROW(ROW_SIGMA + 1, k), bound), -bound);
    }
}

/* Screened lanes get harmless values, so they cost what others do. Their results are masked. */
INLINE enum block_state screen(double *rows, const double *const *inputs, const int *widths,
                               double threshold, int count)
{
    static const int first_row[VARIABLE_COUNT] = {ROW_RHO, ROW_SIGMA, ROW_TAU, ROW_Y, ROW_ETA};
    static const double floors[VARIABLE_COUNT] = {0, MIN_SIGMA, MIN_TAU, 0, 0};
    const int vectors = count / LANES;

    vec valid = v_not(v_set(0.0));
    for (int v = 0; v < VARIABLE_COUNT; v++) {
        double *to = rows + first_row[v] * BLOCK;
        if (widths[v] == 1)
            valid = v_and(valid, read_variable(to, inputs[v], 1, count));
        else if (widths[v] == 2)
            valid = v_and(valid, read_variable(to, inputs[v], 2, count));
        else if (widths[v] == 3)
            valid = v_and(valid, read_variable(to, inputs[v], 3, count));
    }
    if (v_any(v_not(valid)))
        return BLOCK_INVALID;

    if (!v_any(widths[ACII_XC_RHO] == 1 ? screen_density(rows, threshold, vectors)
                                        : screen_spin_densities(rows, threshold, vectors)))
        return BLOCK_VACUUM;

    for (int v = ACII_XC_SIGMA; v < VARIABLE_COUNT; v++) {
        if (widths[v] == 1) {
            floor_row(rows, first_row[v], floors[v], ROW_LIVE, vectors);
        } else if (widths[v]) {
            floor_row(rows, first_row[v], floors[v], ROW_UP, vectors);
            floor_row(rows, first_row[v] + widths[v] - 1, floors[v], ROW_DOWN, vectors);
        }
    }
    if (widths[ACII_XC_SIGMA] == 3)
        bound_mixed_sigma(rows, vectors);
    return BLOCK_LIVE;
}

#endif
