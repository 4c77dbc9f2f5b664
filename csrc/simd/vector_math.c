/* The polynomials are Chebyshev fits, with relative errors below 1e-17 in the result. */
#include "simd/vector_math.h"

#include <float.h>
#include <math.h>

#include "simd/polynomial.h"
#include "simd/simd.h"

static const double LN2 = 0x1.62e42fefa39efp-1;
static const double LN2_HIGH = 0x1.62e42feep-1, LN2_LOW = 0x1.a39ef35793c76p-33;
static const uint64_t ONE_BITS = 0x3ff0000000000000;

INLINE void inverse_cube_root(double *result, const double *argument, int count, const int flight)
{
    /* ((1 - e)^(-1/3) - 1)/e */
    static const double series[] = {14.0 / 81, 2.0 / 9, 1.0 / 3};
    const bits third = (bits){0} + 0x55555555;
    for (int i = 0; i < count; i += flight * LANES) {
        const vec *x = (const vec *)(argument + i);
        vec y[IN_FLIGHT], e[IN_FLIGHT], p[IN_FLIGHT];
        /* Dividing the bits by -3 is right to 4%, and each step raises the error to the fourth. */
        EACH y[k] = (vec)(0x553ee90000000000 - v_widening_multiply((bits)x[k] >> 32, third));
        _Pragma("GCC unroll 2") for (int step = 0; step < 2; step++) {
            EACH e[k] = v_fnma(x[k] * y[k], y[k] * y[k], v_set(1.0));
            polynomial(p, e, series, LENGTH(series), flight);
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
    /* (2 artanh(s) - 2 s)/s^3, in s^2 */
    static const double series[] = {
        0.14616585424888623, 0.15331710618210773, 0.18182889455674947, 0.22222211130259878,
        0.2857142862600327,  0.39999999999899444, 0.666666666666667};
    const uint64_t root_half = 0x3fe6a09e667f3bcd, exponent_mask = 0xfff0000000000000;
    const vec two_52 = v_set(0x1p52);
    const int vectors = count / LANES; /* in a condition, sanitizers would void the pragma */
    vec extremes = v_set(0.0);
    vec twos[PIECE / LANES], fractions[PIECE / LANES], quotients[PIECE / LANES];
    /* x + offset = 2^twos (1 + f), with 1 + f between sqrt(1/2) and sqrt(2). */
    _Pragma("GCC unroll 2") for (int k = 0; k < vectors; k++) {
        const vec x = ((const vec *)argument)[k], u = offset ? x + 1.0 : x;
        const bits power = ((bits)u + (ONE_BITS - root_half)) & exponent_mask;
        const vec scale = (vec)(2 * ONE_BITS - power);
        const vec f = fractions[k] = v_fma(x, scale, offset ? scale - 1.0 : v_set(-1.0));
        quotients[k] = f / (f + 2.0);
        twos[k] = (vec)(power >> 52 | (bits)two_52) - (two_52 + 1023.0);
        extremes = v_fma(twos[k], twos[k], extremes);
    }
    /* A loop of its own, so that it does not wait on the divisions. */
    for (int i = 0; i < vectors; i += flight) {
        const vec *f = fractions + i, *s = quotients + i;
        vec square[IN_FLIGHT], p[IN_FLIGHT];
        EACH square[k] = s[k] * s[k];
        polynomial(p, square, series, LENGTH(series), flight);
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
    /* (expm1(r) - r)/r^2 */
    static const double series[] = {
        2.0914686968086876e-09, 2.5105217004720745e-08, 2.75572736431103e-07,
        2.7557255400206422e-06, 2.4801587325547743e-05, 0.00019841269874820627,
        0.0013888888888883748,  0.008333333333326136,   0.04166666666666667,
        0.1666666666666667,     0.5};
    /* Adding this rounds to a whole number, and leaves its biased exponent in the low bits. */
    const vec shift = v_set(0x1.8p52 + 1023);
    const double highest = 709.0;
    vec too_high = v_set(0.0);
    for (int i = 0; i < count; i += flight * LANES) {
        const vec *x = (const vec *)(argument + i);
        vec scale[IN_FLIGHT], r[IN_FLIGHT], p[IN_FLIGHT];
        EACH {
            /* At this floor the exponent's bits are zero, and so is the scale. */
            const vec floored = v_max(v_set(-709.0), x[k]);
            const vec rounded = v_fma(floored, v_set(0x1.71547652b82fep0), shift);
            const vec twos = rounded - shift;
            too_high = v_or(too_high, v_less(v_set(highest), floored));
            scale[k] = (vec)((bits)rounded << 52);
            r[k] = v_fnma(twos, v_set(LN2_LOW), v_fnma(twos, v_set(LN2_HIGH), floored));
        }
        polynomial(p, r, series, LENGTH(series), flight);
        EACH p[k] = v_fma(r[k] * r[k], p[k], r[k]);
        EACH p[k] = offset ? v_fma(scale[k], p[k], scale[k] - 1.0) : scale[k] * (p[k] + 1.0);
        EACH v_store(result + i + k * LANES, p[k]);
    }
    if (v_any(too_high))
        for (int i = 0; i < count; i++)
            if (argument[i] > highest)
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
