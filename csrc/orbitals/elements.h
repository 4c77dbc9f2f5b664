/* Matrix elements of a potential on a block, as dot products of rows with weighted rows. */
#ifndef ACII_XC_ELEMENTS_H
#define ACII_XC_ELEMENTS_H

#include "orbitals/functions.h"

/* The weighted rows of HELD functions, five for each, stay in the first cache,
 * and the others pass them PASSING at a time. */
enum { HELD = 4, PASSING = 3 };

INLINE void weigh(row *restrict to, row *restrict own, const row *restrict potential, const int components)
{
    EACH_POINT {
        vec sum = potential[0][v] * own[0][v];
        if (components >= 5) {
            const vec of_slopes = components == 6 ? 0.5 * potential[4][v] + 2.0 * potential[5][v] : 0.5 * potential[4][v];
            UNROLLED for (int c = 1; c < 4; c++) {
                sum = v_fma(potential[c][v], own[c][v], sum);
                to[c][v] = v_fma(potential[c][v], own[0][v], of_slopes * own[c][v]);
            }
        }
        if (components == 6)
            sum = v_fma(potential[5][v], own[4][v], sum), to[4][v] = potential[5][v] * own[0][v];
        to[0][v] = components == 4 ? own[4][v] : sum;
        if (components == 4)
            to[1][v] = own[0][v];
    }
}

/* The elements between the held functions and those from `first` on. */
INLINE void dot_products(double elements[HELD][PASSING], const struct functions *functions,
                         const vec *weighted_rows, int first, const int components)
{
    const int pieces = components == 4 ? 2 : 1, length = components >= 5 ? (components - 1) * VECTORS : VECTORS;
    const size_t stride = functions->stride;
    vec sums[HELD][PASSING];
    UNROLLED for (int j = 0; j < HELD; j++)
        UNROLLED for (int i = 0; i < PASSING; i++)
            sums[j][i] = v_set(0.0);
    UNROLLED for (int piece = 0; piece < pieces; piece++) {
        const vec *passing = functions->values + (size_t)first * stride + 4 * piece * VECTORS;
        const vec *held = weighted_rows + piece * VECTORS;
        for (const vec *end = held + length; held < end; held++, passing++)
            UNROLLED for (int j = 0; j < HELD; j++) {
                vec weighted = held[j * 5 * VECTORS];
                KEEP_IN_REGISTER(weighted);
                UNROLLED for (int i = 0; i < PASSING; i++)
                    sums[j][i] = v_fma(passing[(size_t)i * stride], weighted, sums[j][i]);
            }
    }
    UNROLLED for (int j = 0; j < HELD; j++)
        UNROLLED for (int i = 0; i < PASSING; i++)
            elements[j][i] = v_sum(sums[j][i]);
}

#endif
