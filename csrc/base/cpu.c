/* What the machine offers, and what the environment asks of it. */
#define _GNU_SOURCE
#include "base/cpu.h"

#include <sched.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "base/error.h"

const char *const acii_xc_isa_names[ISA_COUNT] = {"portable", "avx2", "avx512"};

static int has_isa(int isa)
{
#ifdef BUILD_AVX2
    if (isa == ISA_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
#ifdef BUILD_AVX512
    if (isa == ISA_AVX512)
        return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
#endif
    return isa == ISA_PORTABLE;
}

int acii_xc_has_isa(const char *name)
{
    for (int isa = 0; name && isa < ISA_COUNT; isa++)
        if (!strcasecmp(name, acii_xc_isa_names[isa]))
            return has_isa(isa);
    return 0;
}

int acii_xc_choose_isa(int *isa, acii_xc_error *error)
{
    const char *wanted = getenv("ACII_XC_ISA");
    const int any = !wanted || !*wanted;
    for (*isa = ISA_COUNT - 1; *isa >= 0; --*isa) {
        if (!any && strcasecmp(wanted, acii_xc_isa_names[*isa]))
            continue;
        if (has_isa(*isa))
            return ACII_XC_OK;
        if (!any)
            return acii_xc_fail(error, ACII_XC_BAD_ISA, "ACII_XC_ISA is '%s', which this CPU lacks.",
                                wanted);
    }
    return acii_xc_fail(error, ACII_XC_BAD_ISA,
                        "ACII_XC_ISA is '%.40s'. It can be portable, avx2 or avx512.", wanted);
}

int acii_xc_usable_threads(void)
{
    long usable = sysconf(_SC_NPROCESSORS_ONLN);
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        usable = CPU_COUNT(&allowed);
#endif
    const char *text = getenv("OMP_NUM_THREADS");
    const long wanted = text ? strtol(text, NULL, 10) : 0;
    if (wanted > 0 && wanted < usable)
        usable = wanted;
    return usable > 0 ? (int)usable : 1;
}

int acii_xc_start_thread(pthread_t *thread, void *(*work)(void *), void *argument)
{
#ifdef __GLIBC__
    /* Linux may queue a new thread behind its busy parent for milliseconds. So it is born on
     * another CPU, and then set free. */
    cpu_set_t allowed, others;
    pthread_attr_t attributes;
    const int here = sched_getcpu();
    if (here >= 0 && !sched_getaffinity(0, sizeof allowed, &allowed) && CPU_COUNT(&allowed) > 1 &&
        !pthread_attr_init(&attributes)) {
        others = allowed;
        CPU_CLR((size_t)here, &others);
        const int started = !pthread_attr_setaffinity_np(&attributes, sizeof others, &others) &&
                            !pthread_create(thread, &attributes, work, argument);
        pthread_attr_destroy(&attributes);
        if (started) {
            pthread_setaffinity_np(*thread, sizeof allowed, &allowed);
            return 1;
        }
    }
#endif
    return !pthread_create(thread, NULL, work, argument);
}
