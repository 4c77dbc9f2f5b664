/* The one screening layer: from the caller's arrays to the input rows of a block.
 * It applies the rules of base/edges.h.
 *
 * Screened lanes get harmless values, so they cost what others do. Their results are masked.
 */
#ifndef ACII_XC_SCREEN_H
#define ACII_XC_SCREEN_H

#include <math.h>

#include "block/job.h"
#include "simd/transpose.h"

static const int FIRST_ROWS[VARIABLE_COUNT] = {ROW_RHO, ROW_SIGMA, ROW_TAU, ROW_Y, ROW_ETA, ROW_LAPL};

enum block_state {
    BLOCK_INVALID,
    BLOCK_VACUUM,
    BLOCK_MIXED,
    BLOCK_FULL /* no result needs a mask */
};

/* How the caller's arrays are read: `count` points in whole vectors, or else just `few` points,
 * which are repeated to fill one vector. `few` is 0 in the first case. */
struct span {
    int count, few;
};

#define EACH_VECTOR \
    _Pragma("GCC unroll 2") for (int k = 0, vectors = span.count / LANES; k < vectors; k++)

/* Vector `k` of each component of an array that has `width` of them. */
INLINE void load(vec *x, const double *from, const int width, int k, struct span span)
{
    from += width * k * LANES;
    if (span.few) {
        _Pragma("GCC unroll 3") for (int c = 0; c < width; c++)
            x[c] = load_few(from + c, width, span.few);
    } else if (width == 1)
        x[0] = v_load(from);
    else if (width == 2)
        load_pairs(from, 2, x, x + 1);
    else
        load_triples(from, x, x + 1, x + 2);
}

/* A sum of squares bounds every input, and keeps any NaN, for one operation a value. */
INLINE vec add_square(vec sum, vec x)
{
    return v_fma(x, x, sum);
}

INLINE int are_surely_valid(vec squares)
{
    return !v_any(v_not(v_less(squares, v_set(ORDINARY_SQUARES))));
}

/* The mixed sigma, within the Cauchy-Schwarz bound. */
INLINE vec bounded(vec up, vec mixed, vec down)
{
    const vec bound = v_sqrt(up * down);
    return v_max(v_min(mixed, bound), -bound);
}

INLINE vec floored(vec x, double floor, vec mask)
{
    return v_and(x, v_and(v_less_equal(v_set(floor), x), mask));
}

/* Each of these screens one variable, and returns its sum of squares. */

INLINE vec screen_density(double *rows, const double *from, double threshold, struct span span,
                          vec *any, vec *all)
{
    vec squares = v_set(0.0);
    EACH_VECTOR {
        vec n;
        load(&n, from, 1, k, span);
        const vec live = v_less_equal(v_set(threshold), n);
        squares = add_square(squares, n);
        ROW(ROW_RHO, k) = v_max(n, v_set(threshold));
        ROW(ROW_LIVE, k) = live;
        *any = v_or(*any, live);
        *all = v_and(*all, live);
    }
    return squares;
}

INLINE vec screen_spin_densities(double *rows, const double *from, double threshold,
                                 struct span span, vec *any, vec *all)
{
    vec squares = v_set(0.0);
    EACH_VECTOR {
        vec x[2];
        load(x, from, 2, k, span);
        const vec up = x[0], down = x[1];
        squares += add_square(up * up, down);
        const vec n = v_max(up, v_set(0.0)) + v_max(down, v_set(0.0));
        const vec live = v_less_equal(v_set(threshold), n);
        const vec floor = v_select(live, v_max(up, down) * EMPTY_SHARE, v_set(1.0));
        const vec up_occupied = v_and(live, v_less(floor, up));
        const vec down_occupied = v_and(live, v_less(floor, down));
        const vec both = v_and(up_occupied, down_occupied);
        ROW(ROW_RHO, k) = v_max(up, floor);
        ROW(ROW_RHO + 1, k) = v_max(down, floor);
        ROW(ROW_LIVE, k) = live;
        ROW(ROW_UP, k) = up_occupied;
        ROW(ROW_DOWN, k) = down_occupied;
        ROW(ROW_BOTH, k) = both;
        *any = v_or(*any, live);
        *all = v_and(*all, both);
    }
    return squares;
}

INLINE vec screen_total(double *rows, int row, const double *from, double floor, struct span span)
{
    vec squares = v_set(0.0);
    EACH_VECTOR {
        vec x;
        load(&x, from, 1, k, span);
        squares = add_square(squares, x);
        ROW(row, k) = v_and(x, v_less_equal(v_set(floor), x));
    }
    return squares;
}

INLINE vec screen_channels(double *rows, int row, const double *from, double floor, struct span span)
{
    vec squares = v_set(0.0);
    EACH_VECTOR {
        vec x[2];
        load(x, from, 2, k, span);
        const vec up = x[0], down = x[1];
        squares += add_square(up * up, down);
        ROW(row, k) = floored(up, floor, ROW(ROW_UP, k));
        ROW(row + 1, k) = floored(down, floor, ROW(ROW_DOWN, k));
    }
    return squares;
}

INLINE vec screen_spin_sigma(double *rows, const double *from, struct span span)
{
    vec squares = v_set(0.0);
    EACH_VECTOR {
        vec x[3];
        load(x, from, 3, k, span);
        vec up = x[0], mixed = x[1], down = x[2];
        squares += add_square(add_square(up * up, mixed), down);
        ROW(ROW_SIGMA, k) = up = floored(up, FLOORS[ACII_XC_SIGMA], ROW(ROW_UP, k));
        ROW(ROW_SIGMA + 2, k) = down = floored(down, FLOORS[ACII_XC_SIGMA], ROW(ROW_DOWN, k));
        ROW(ROW_SIGMA + 1, k) = bounded(up, mixed, down);
    }
    return squares;
}

static __attribute__((cold)) int are_valid(const double *const *inputs, const int *widths, int count)
{
    for (int v = 0; v < VARIABLE_COUNT; v++)
        for (int i = 0; i < count * widths[v]; i++)
            if (!(fabs(inputs[v][i]) <= LARGEST_INPUT))
                return 0;
    return 1;
}

INLINE enum block_state screen(double *rows, const double *const *inputs, const int *widths,
                               double threshold, struct span span)
{
    if (!span.few && (span.count % STEP || span.count <= 0))
        __builtin_unreachable();

    vec any = v_set(0.0), all = v_not(any);
    const double *rho = inputs[ACII_XC_RHO];
    vec squares = widths[ACII_XC_RHO] == 1
                      ? screen_density(rows, rho, threshold, span, &any, &all)
                      : screen_spin_densities(rows, rho, threshold, span, &any, &all);
    _Pragma("GCC unroll 5") for (int v = ACII_XC_SIGMA; v < VARIABLE_COUNT; v++) {
        if (widths[v] == 1)
            squares += screen_total(rows, FIRST_ROWS[v], inputs[v], FLOORS[v], span);
        else if (widths[v] == 2)
            squares += screen_channels(rows, FIRST_ROWS[v], inputs[v], FLOORS[v], span);
        else if (widths[v] == 3)
            squares += screen_spin_sigma(rows, inputs[v], span);
    }
    if (!are_surely_valid(squares) && !are_valid(inputs, widths, span.few ? span.few : span.count))
        return BLOCK_INVALID;
    return !v_any(any) ? BLOCK_VACUUM : v_any(v_not(all)) ? BLOCK_MIXED : BLOCK_FULL;
}

#endif
