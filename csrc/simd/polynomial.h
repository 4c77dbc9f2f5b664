/* For functions that run each step on IN_FLIGHT vectors before the next, which hides its latency. */
#ifndef ACII_XC_POLYNOMIAL_H
#define ACII_XC_POLYNOMIAL_H

#include "simd/simd.h"

#define EACH _Pragma("GCC unroll 4") for (int k = 0; k < IN_FLIGHT; k++)
#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

/* Coefficients run from the highest power down. */
INLINE void polynomial(vec *value, const vec *x, const double *coefficients, int length)
{
    EACH value[k] = v_set(coefficients[0]);
    _Pragma("GCC unroll 16") for (int i = 1; i < length; i++) {
        EACH value[k] = v_fma(value[k], x[k], v_set(coefficients[i]));
    }
}

#endif
