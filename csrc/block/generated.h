/* All that generated code includes. */
#ifndef ACII_XC_GENERATED_H
#define ACII_XC_GENERATED_H

#include "base/compiled.h"
#include "simd/root.h"
#include "simd/special.h"
#include "simd/vector_math.h"

#ifdef TARGET_AVX2
#include "block/pipeline_steps.h"
#define IF_PIPELINES(x) x
#else
#define IF_PIPELINES IF_AVX2
#endif

/* Merged into one function, a kernel's stages would compile many times more slowly. */
#define STAGE static __attribute__((noinline)) void

#define FOR_EACH_VECTOR for (double *end = rows + count; rows < end; rows += LANES)

INLINE void fetch(struct lookahead ahead, int stage, int stages)
{
    enum { LINE = 8 };
    for (int piece = stage; piece < ahead.count; piece += stages) {
        _Pragma("GCC unroll 16") for (int i = 0; i < BLOCK; i += LINE)
            __builtin_prefetch(ahead.pieces[piece] + i);
    }
}

/* An equation works in rows of its own. Its first is the unknown, and its operands follow. */
#define EQUATION_ROWS(count) double own[(count) * BLOCK] __attribute__((aligned(64)))
#define PASS_OPERAND(place, row) \
    __builtin_memcpy(own + (place) * BLOCK, rows + (row) * BLOCK, sizeof(double) * (size_t)count)

/* Every block function has one signature, whether or not it reads all of its arguments. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

#endif
