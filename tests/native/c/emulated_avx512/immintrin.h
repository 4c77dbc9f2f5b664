/* Stands before the compiler's header: SIMDe's emulation runs the AVX-512 code on an AVX2 CPU. */
#pragma GCC system_header
#include_next <immintrin.h>

#ifdef TARGET_AVX512
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

/* Not in older SIMDe. */
#undef _mm512_extractf64x2_pd
#define _mm512_extractf64x2_pd(a, k) ((__m128d){(a)[2 * (k)], (a)[2 * (k) + 1]})
#endif
