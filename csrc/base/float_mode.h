/* Kernels compute both sides of a branch, so they run with traps off. Subnormals are flushed to
 * zero, so that tails cost no more than the bulk. The caller gets back its mode and its flags.
 */
#ifndef ACII_XC_FLOAT_MODE_H
#define ACII_XC_FLOAT_MODE_H

#if defined(__SSE2__)
#include <xmmintrin.h>

typedef unsigned float_mode;

static inline float_mode enter_kernel_mode(void)
{
    enum { NO_TRAPS = 0x1f80, FLUSH_RESULTS = 0x8000, FLUSH_INPUTS = 0x40, FLAGS = 0x3f };
    const float_mode saved = _mm_getcsr();
    /* Raising a flag anew can stall the processor for as long as a point takes. */
    _mm_setcsr(NO_TRAPS | FLUSH_RESULTS | FLUSH_INPUTS | FLAGS);
    return saved;
}

static inline void leave_kernel_mode(float_mode saved)
{
    _mm_setcsr(saved);
}

#else
#include <fenv.h>

typedef fenv_t float_mode;

static inline float_mode enter_kernel_mode(void)
{
    float_mode saved;
    feholdexcept(&saved);
    fesetround(FE_TONEAREST);
#if defined(__aarch64__)
    unsigned long control;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | 1ul << 24)); /* flush to zero */
#endif
    return saved;
}

static inline void leave_kernel_mode(float_mode saved)
{
    fesetenv(&saved);
}
#endif

#endif
