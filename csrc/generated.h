/* All that generated code includes. */
#ifndef ACII_XC_GENERATED_H
#define ACII_XC_GENERATED_H

#include "kernel.h"
#include "vector_math.h"

/* Merged into one function, a kernel's stages would compile many times more slowly. */
#define STAGE static __attribute__((noinline)) void

#define FOR_EACH_VECTOR for (double *end = rows + count; rows < end; rows += LANES)

/* How a user's kernel is found in its library. */
#define EXPORT_KERNEL(symbol) \
    __attribute__((visibility("default"))) const struct kernel *const acii_xc_user_kernel = &symbol

/* Every block function has one signature, whether or not it reads all of its arguments. */
#pragma GCC diagnostic ignored "-Wunused-parameter"

#endif
