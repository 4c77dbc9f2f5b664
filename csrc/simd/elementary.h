/* The constants and the bit operations of x^(-1/3), log and exp. vector_math.c builds these
 * functions from them for rows, and codegen/pipeline/functions.py for pipelines.
 *
 * The polynomials are Chebyshev fits, with relative errors below 1e-17 in the result.
 */
#ifndef ACII_XC_ELEMENTARY_H
#define ACII_XC_ELEMENTARY_H

#include "simd/simd.h"

/* ((1 - e)^(-1/3) - 1)/e */
static const double RCBRT_SERIES[] = {14.0 / 81, 2.0 / 9, 1.0 / 3};
/* (2 artanh(s) - 2 s)/s^3, in s^2 */
static const double LOG_SERIES[] = {
    0.14616585424888623, 0.15331710618210773, 0.18182889455674947, 0.22222211130259878,
    0.2857142862600327,  0.39999999999899444, 0.666666666666667};
/* (expm1(r) - r)/r^2 */
static const double EXP_SERIES[] = {
    2.0914686968086876e-09, 2.5105217004720745e-08, 2.75572736431103e-07,
    2.7557255400206422e-06, 2.4801587325547743e-05, 0.00019841269874820627,
    0.0013888888888883748,  0.008333333333326136,   0.04166666666666667,
    0.1666666666666667,     0.5};

#define LN2 0x1.62e42fefa39efp-1
#define LN2_HIGH 0x1.62e42feep-1
#define LN2_LOW 0x1.a39ef35793c76p-33
#define LOG2_E 0x1.71547652b82fep0
/* Adding this rounds to a whole number, and leaves its biased exponent in the low bits. */
#define EXP_SHIFT (0x1.8p52 + 1023)
/* At minus this, the exponent's bits are zero, and so is the power of two. */
#define EXP_LIMIT 709.0

#define ONE_BITS UINT64_C(0x3ff0000000000000)

/* Dividing the bits by -3 is right to 4%. */
INLINE vec v_guess_rcbrt(vec x)
{
    return (vec)(0x553ee90000000000 - v_widening_multiply((bits)x >> 32, (bits){0} + 0x55555555));
}

/* The power of two that is within a factor sqrt(2) of x. */
INLINE vec v_nearest_power(vec x)
{
    const uint64_t root_half = 0x3fe6a09e667f3bcd, exponent_mask = 0xfff0000000000000;
    return (vec)(((bits)x + (ONE_BITS - root_half)) & exponent_mask);
}

INLINE vec v_inverse_power(vec power)
{
    return (vec)(2 * ONE_BITS - (bits)power);
}

INLINE vec v_exponent_of(vec power)
{
    return (vec)((bits)power >> 52 | (bits)v_set(0x1p52)) - (0x1p52 + 1023);
}

/* 2^k, from k + EXP_SHIFT. */
INLINE vec v_power_of_two(vec shifted)
{
    return (vec)((bits)shifted << 52);
}

#endif
