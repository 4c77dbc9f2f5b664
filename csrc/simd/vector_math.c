/* codegen/pipeline/functions.py repeats these operations, and must change with them. */
#include "simd/vector_math.h"

#include <float.h>
#include <math.h>

#include "simd/elementary.h"
#include "simd/polynomial.h"
#include "simd/simd.h"

INLINE void inverse_cube_root(double *result, const double *argument, int count, const int flight)
{
    for (int i = 0; i < count; i += flight * LANES) {
        const vec *x = (const vec *)(argument + i);
        vec y[IN_FLIGHT], e[IN_FLIGHT], p[IN_FLIGHT];
        EACH y[k] = v_guess_rcbrt(x[k]);
        /* Each step raises the error to the fourth. */
        _Pragma("GCC unroll 2") for (int step = 0; step < 2; step++) {
            EACH e[k] = v_fnma(x[k] * y[k], y[k] * y[k], v_set(1.0));
            polynomial(p, e, RCBRT_SERIES, LENGTH(RCBRT_SERIES), flight);
            EACH y[k] = v_fma(y[k] * e[k], p[k], y[k]);
        }
        EACH v_store(result + i + k * LANES, y[k]);
    }
}

void block_rcbrt(double *result, const double *argument, int count)
{
    WITH_FLIGHT(count, inverse_cube_root, result, argument, count);
}

enum { PIECE = 64 };

/* log(x + offset) of at most PIECE numbers, where the offset is 0 or 1. */
INLINE void logarithm(double *result, const double *argument, int count, const int offset,
                      const int flight)
{
    const int vectors = count / LANES; /* in a condition, sanitizers would void the pragma */
    vec extremes = v_set(0.0);
    vec twos[PIECE / LANES], fractions[PIECE / LANES], quotients[PIECE / LANES];
    /* x + offset = 2^twos (1 + f), with 1 + f between sqrt(1/2) and sqrt(2). */
    _Pragma("GCC unroll 2") for (int k = 0; k < vectors; k++) {
        const vec x = ((const vec *)argument)[k], u = offset ? x + 1.0 : x;
        const vec power = v_nearest_power(u), scale = v_inverse_power(power);
        const vec f = fractions[k] = v_fma(x, scale, offset ? scale - 1.0 : v_set(-1.0));
        quotients[k] = f / (f + 2.0);
        twos[k] = v_exponent_of(power);
        extremes = v_fma(twos[k], twos[k], extremes);
    }
    /* A loop of its own, so that it does not wait on the divisions. */
    for (int i = 0; i < vectors; i += flight) {
        const vec *f = fractions + i, *s = quotients + i;
        vec square[IN_FLIGHT], p[IN_FLIGHT];
        EACH square[k] = s[k] * s[k];
        polynomial(p, square, LOG_SERIES, LENGTH(LOG_SERIES), flight);
        /* 2 s = f - s f keeps the leading term exact. */
        EACH p[k] = v_fma(s[k], v_fms(square[k], p[k], f[k]), f[k]);
        EACH v_store(result + (i + k) * LANES, v_fma(twos[i + k], v_set(LN2), p[k]));
    }
    /* Zero, negative and huge arguments all show as a huge exponent. */
    if (!v_any(v_less(v_set(1000.0 * 1000.0), extremes)))
        return;
    for (int i = 0; i < count; i++) {
        const double u = argument[i] + offset;
        if (u < DBL_MIN)
            result[i] = u > -DBL_MIN ? -INFINITY : NAN;
        else if (u >= 0x1p1022)
            result[i] = log(u);
    }
}

void block_log(double *result, const double *argument, int count)
{
    for (int i = 0; i < count; i += PIECE)
        WITH_FLIGHT(count, logarithm, result + i, argument + i, count - i < PIECE ? count - i : PIECE, 0);
}

void block_log1p(double *result, const double *argument, int count)
{
    for (int i = 0; i < count; i += PIECE)
        WITH_FLIGHT(count, logarithm, result + i, argument + i, count - i < PIECE ? count - i : PIECE, 1);
}

/* exp(x) - offset, where the offset is 0 or 1. */
INLINE void exponential(double *result, const double *argument, int count, const int offset,
                      const int flight)
{
    vec too_high = v_set(0.0);
    for (int i = 0; i < count; i += flight * LANES) {
        const vec *x = (const vec *)(argument + i);
        vec scale[IN_FLIGHT], r[IN_FLIGHT], p[IN_FLIGHT];
        EACH {
            const vec floored = v_max(v_set(-EXP_LIMIT), x[k]);
            const vec rounded = v_fma(floored, v_set(LOG2_E), v_set(EXP_SHIFT));
            const vec twos = rounded - EXP_SHIFT;
            too_high = v_or(too_high, v_less(v_set(EXP_LIMIT), floored));
            scale[k] = v_power_of_two(rounded);
            r[k] = v_fnma(twos, v_set(LN2_LOW), v_fnma(twos, v_set(LN2_HIGH), floored));
        }
        polynomial(p, r, EXP_SERIES, LENGTH(EXP_SERIES), flight);
        EACH p[k] = v_fma(r[k] * r[k], p[k], r[k]);
        EACH p[k] = offset ? v_fma(scale[k], p[k], scale[k] - 1.0) : scale[k] * (p[k] + 1.0);
        EACH v_store(result + i + k * LANES, p[k]);
    }
    if (v_any(too_high))
        for (int i = 0; i < count; i++)
            if (argument[i] > EXP_LIMIT)
                result[i] = argument[i] > 710 ? INFINITY : exp(argument[i]);
}

void block_exp(double *result, const double *argument, int count)
{
    WITH_FLIGHT(count, exponential, result, argument, count, 0);
}

void block_expm1(double *result, const double *argument, int count)
{
    WITH_FLIGHT(count, exponential, result, argument, count, 1);
}

OF_ONE_VECTOR(rcbrt, inverse_cube_root)
OF_ONE_VECTOR(log, logarithm, 0)
OF_ONE_VECTOR(log1p, logarithm, 1)
OF_ONE_VECTOR(exp, exponential, 0)
OF_ONE_VECTOR(expm1, exponential, 1)
