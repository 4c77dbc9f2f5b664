/* Runs a job's pipelines, which take long runs of ordinary points faster than blocks do. */
#ifndef ACII_XC_PIPELINES_H
#define ACII_XC_PIPELINES_H

#include "block/job.h"

/* On fewer points, filling and emptying a pipeline costs more than it saves. */
enum { SHORTEST_RUN = 8 * BLOCK };

/* The numbers of working memory that a run of `points` needs, or 0 if some kernel has no pipeline. */
size_t acii_xc_window_size(const struct job *job, size_t points);

/* Returns the point, from `first` to `last`, at which it stopped. All outputs before that are final. */
size_t acii_xc_run_pipelines(const struct job *job, size_t first, size_t last, double *window);

#endif
