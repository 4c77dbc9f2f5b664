/* Exposes the block functions, in the floating-point mode that the driver gives them. */
#include "base/float_mode.h"
#include "simd/special.h"

#define PROBE(name) \
    __attribute__((visibility("default"))) void probe_##name(double *y, const double *x, int count); \
    void probe_##name(double *y, const double *x, int count) \
    { \
        const float_mode saved = enter_kernel_mode(); \
        block_##name(y, x, count); \
        leave_kernel_mode(saved); \
    }

PROBE(rcbrt)
PROBE(log)
PROBE(log1p)
PROBE(exp)
PROBE(expm1)
PROBE(arctan)
PROBE(arcsinh)
PROBE(sin)
PROBE(cos)
PROBE(erf)
PROBE(scaled_erfc)
PROBE(scaled_ei)
PROBE(lambert_w)
