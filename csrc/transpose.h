/* Between the caller's arrays, which go point by point, and vectors of one component. */
#ifndef ACII_XC_TRANSPOSE_H
#define ACII_XC_TRANSPOSE_H

#include "simd.h"

typedef double pair __attribute__((vector_size(16), may_alias, aligned(8)));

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

#endif
