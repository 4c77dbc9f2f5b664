/* Loops that do nothing but one vector operation, and a caller of the library from C. */
#include "acii_xc.h"
#include "simd/simd.h"

#define PUBLIC __attribute__((visibility("default")))
enum { CHAINS = 12 };

/* Returns how many numbers it has computed. */
#define THROUGHPUT(name, operation) \
    PUBLIC double name(long rounds, double seed) \
    { \
        const vec c = v_set(seed); \
        vec x[CHAINS], sum = c; \
        _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) x[k] = c + (double)k; \
        for (long i = 0; i < rounds; i++) { \
            _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) x[k] = operation; \
        } \
        _Pragma("GCC unroll 12") for (int k = 0; k < CHAINS; k++) sum += x[k]; \
        return sum[0] > 0 ? (double)rounds * CHAINS * LANES : 0; \
    }

THROUGHPUT(multiply_adds, v_fma(x[k], c, c))
THROUGHPUT(divisions, v_div(c, x[k]))
THROUGHPUT(square_roots, v_sqrt(x[k] + c))

typedef __typeof__(acii_xc_compute) compute_function;

/* First order of an unpolarised functional, in calls of `block` points. */
PUBLIC int in_blocks(compute_function *compute, const acii_xc_functional *functional, size_t points,
                     size_t block, double *const *a)
{
    int code = 0;
    for (size_t i = 0; i + block <= points; i += block) {
        const acii_xc_inputs inputs = {.rho = a[0] + i, .sigma = a[1] + i, .tau = a[2] + i};
        const acii_xc_outputs outputs = {
            .zk = a[3] + i, .vrho = a[4] + i, .vsigma = a[5] + i, .vtau = a[6] + i};
        code |= compute(functional, block, 1, &inputs, &outputs, 1, NULL);
    }
    return code;
}
