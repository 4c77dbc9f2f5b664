#ifndef ACII_XC_RUN_H
#define ACII_XC_RUN_H

#include "block/job.h"

/* Runs a whole grid on up to `threads` threads, and finds the first point of any failure. */
int acii_xc_run_job(const struct job *job, size_t points, int threads, acii_xc_error *error);

#endif
