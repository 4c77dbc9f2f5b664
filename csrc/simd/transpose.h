/* Between the caller's arrays, which go point by point, and vectors of one component. */
#ifndef ACII_XC_TRANSPOSE_H
#define ACII_XC_TRANSPOSE_H

#include "simd/simd.h"

typedef double pair __attribute__((vector_size(16), may_alias, aligned(8)));

/* One component of up to LANES points that lie `stride` apart. The last fills the other lanes. */
INLINE vec load_few(const double *from, int stride, int points)
{
#define POINT(lane) from[((lane) < points ? (lane) : points - 1) * stride]
#if LANES == 2
    return (vec){from[0], POINT(1)};
#elif LANES == 4
    return (vec){from[0], POINT(1), POINT(2), POINT(3)};
#else
    return (vec){from[0], POINT(1), POINT(2), POINT(3), POINT(4), POINT(5), POINT(6), POINT(7)};
#endif
#undef POINT
}

/* Two adjacent components of LANES points that lie `stride` apart. */
INLINE void load_pairs(const double *from, int stride, vec *a, vec *b)
{
#define PAIR(point) (*(const pair *)(from + (point) * stride))
#if LANES == 2
    *a = (vec){PAIR(0)[0], PAIR(1)[0]};
    *b = (vec){PAIR(0)[1], PAIR(1)[1]};
#else
#define TWO_PAIRS(first) \
    _mm256_insertf128_pd(_mm256_castpd128_pd256(PAIR(first)), PAIR((first) + 2), 1)
#if LANES == 4
    const vec even = TWO_PAIRS(0), odd = TWO_PAIRS(1);
#else
    const vec even = _mm512_insertf64x4(_mm512_castpd256_pd512(TWO_PAIRS(0)), TWO_PAIRS(4), 1);
    const vec odd = _mm512_insertf64x4(_mm512_castpd256_pd512(TWO_PAIRS(1)), TWO_PAIRS(5), 1);
#endif
    *a = X86(unpacklo_pd)(even, odd);
    *b = X86(unpackhi_pd)(even, odd);
#undef TWO_PAIRS
#endif
#undef PAIR
}

INLINE void load_triples(const double *from, vec *a, vec *b, vec *c)
{
#if LANES == 4
    /* Each half holds two points, as (a b) (c a) (b c). */
    const vec ab = _mm256_loadu2_m128d(from + 6, from), ca = _mm256_loadu2_m128d(from + 8, from + 2);
    const vec bc = _mm256_loadu2_m128d(from + 10, from + 4);
    *a = _mm256_blend_pd(ab, ca, 0xa);
    *b = _mm256_shuffle_pd(ab, bc, 0x5);
    *c = _mm256_blend_pd(ca, bc, 0xa);
#else
    load_pairs(from, 3, a, b);
    load_pairs(from + 1, 3, b, c);
#endif
}

INLINE void store_pairs(double *to, int stride, vec a, vec b)
{
#define PAIR(point) (*(pair *)(to + (point) * stride))
#if LANES == 2
    PAIR(0) = (pair){a[0], b[0]};
    PAIR(1) = (pair){a[1], b[1]};
#else
    const vec even = X86(unpacklo_pd)(a, b), odd = X86(unpackhi_pd)(a, b);
#if LANES == 4
    PAIR(0) = _mm256_castpd256_pd128(even);
    PAIR(1) = _mm256_castpd256_pd128(odd);
    PAIR(2) = _mm256_extractf128_pd(even, 1);
    PAIR(3) = _mm256_extractf128_pd(odd, 1);
#else
#define QUARTER(k) \
    (PAIR(2 * (k)) = _mm512_extractf64x2_pd(even, k), \
     PAIR(2 * (k) + 1) = _mm512_extractf64x2_pd(odd, k))
    QUARTER(0), QUARTER(1), QUARTER(2), QUARTER(3);
#undef QUARTER
#endif
#endif
#undef PAIR
}

INLINE void store_triples(double *to, int stride, vec a, vec b, vec c)
{
#if LANES == 4
    if (stride == 3) {
        _mm256_storeu2_m128d(to + 6, to, _mm256_unpacklo_pd(a, b));
        _mm256_storeu2_m128d(to + 8, to + 2, _mm256_blend_pd(c, a, 0xa));
        _mm256_storeu2_m128d(to + 10, to + 4, _mm256_unpackhi_pd(b, c));
        return;
    }
#endif
    store_pairs(to, stride, a, b);
    store_pairs(to + 1, stride, b, c);
}

#endif
