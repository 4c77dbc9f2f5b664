/* The sum of a vector's lanes, for loops that are written by hand. */
#ifndef ACII_XC_SUM_H
#define ACII_XC_SUM_H

#include "simd/simd.h"

#define UNROLLED _Pragma("GCC unroll 8")

INLINE double v_sum(vec x)
{
    double pair[2] = {x[0], x[1]};
#if LANES == 4
    typedef double two __attribute__((vector_size(16)));
    const two halves = (two){x[0], x[1]} + (two){x[2], x[3]};
    pair[0] = halves[0], pair[1] = halves[1];
#else
    UNROLLED for (int lane = 2; lane < LANES; lane++)
        pair[lane % 2] += x[lane];
#endif
    return pair[0] + pair[1];
}

#endif
