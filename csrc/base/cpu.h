#ifndef ACII_XC_CPU_H
#define ACII_XC_CPU_H

#include <pthread.h>

#include "base/kernel.h"

extern const char *const acii_xc_isa_names[ISA_COUNT];

/* The one that ACII_XC_ISA names, or else the best that this CPU has. */
int acii_xc_choose_isa(int *isa, acii_xc_error *error);

/* The CPUs that this thread may run on, or OMP_NUM_THREADS if that is fewer. */
int acii_xc_usable_threads(void);

/* Returns whether the thread has started. */
int acii_xc_start_thread(pthread_t *thread, void *(*work)(void *), void *argument);

#endif
