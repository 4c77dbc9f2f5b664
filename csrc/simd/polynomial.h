/* For functions that run each step on `flight` vectors before the next, which hides its latency.
 * That is IN_FLIGHT for a block of a grid, and 1 for a call of a few points.
 */
#ifndef ACII_XC_POLYNOMIAL_H
#define ACII_XC_POLYNOMIAL_H

#include "simd/simd.h"

#define EACH _Pragma("GCC unroll 4") for (int k = 0; k < flight; k++)
#define WITH_FLIGHT(count, function, ...) \
    ((count) % STEP ? function(__VA_ARGS__, 1) : function(__VA_ARGS__, IN_FLIGHT))
/* Defines the function of one vector that belongs to an inline function of a row. */
#define OF_ONE_VECTOR(name, function, ...) \
    vec ISA_NAME(acii_xc_vector_##name)(vec x) \
    { \
        vec y; \
        function((double *)&y, (const double *)&x, LANES, ##__VA_ARGS__, 1); \
        return y; \
    }
#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

/* Coefficients run from the highest power down. A long polynomial is summed as two chains in x^2,
 * which costs one product more and halves the wait for a single point. */
INLINE void polynomial(vec *value, const vec *x, const double *coefficients, int length, const int flight)
{
    if (length <= 12) {
        EACH value[k] = v_set(coefficients[0]);
        _Pragma("GCC unroll 16") for (int i = 1; i < length; i++) {
            EACH value[k] = v_fma(value[k], x[k], v_set(coefficients[i]));
        }
        return;
    }
    vec square[IN_FLIGHT], chains[2][IN_FLIGHT];
    EACH square[k] = x[k] * x[k], chains[0][k] = v_set(coefficients[0]), chains[1][k] = v_set(coefficients[1]);
    _Pragma("GCC unroll 32") for (int i = 2; i < length; i++) {
        EACH chains[i % 2][k] = v_fma(chains[i % 2][k], square[k], v_set(coefficients[i]));
    }
    EACH value[k] = v_fma(chains[length % 2][k], x[k], chains[(length - 1) % 2][k]);
}

#endif
