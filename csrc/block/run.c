/* Shares a grid among threads. They live for one call, so nothing is left to break at a fork. */
#define _POSIX_C_SOURCE 200809L
#include "block/run.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/cpu.h"
#include "block/driver.h"
#include "block/pipelines.h"
#include "base/error.h"
#include "base/fields.h"
#include "base/float_mode.h"
#include "private/acii_xc_private.h"

enum {
    CHUNK = 64 * BLOCK,
    /* Below this many points a thread, starting it costs about what it saves. */
    AUTOMATIC_POINTS = 16384,
    MAX_THREADS = 256,
    ALIGNMENT = 64
};

static grid_driver *const drivers[ISA_COUNT] = FOR_EACH_ISA(acii_xc_drive);

static atomic_size_t pipelined_points;

size_t acii_xc_private_pipelined_points(void)
{
    return pipelined_points;
}

struct workspace {
    void *allocation;
    double *rows, *staging;
    double *window; /* for pipelines, if the job has them. It shares the rows' memory */
};

struct shared {
    const struct job *job;
    size_t points;
    atomic_size_t next;
    atomic_int code;
};

static struct workspace allocate(const struct job *job, size_t points)
{
    int rows = 0;
    for (int p = 0; p < job->plan_count; p++)
        if (job->plans[p]->row_count > rows)
            rows = job->plans[p]->row_count;
    const size_t table = BLOCK * (size_t)(rows - FIRST_ROW + STAGING_ROWS);
    const size_t window = points < SHORTEST_RUN ? 0 : acii_xc_window_size(job, points < CHUNK ? points : CHUNK);
    char *memory = malloc(sizeof(double) * (window > table ? window : table) + ALIGNMENT);
    if (!memory)
        return (struct workspace){0};
    double *aligned = (double *)(memory + (ALIGNMENT - (uintptr_t)memory % ALIGNMENT));
    double *row_0 = aligned - FIRST_ROW * BLOCK;
    return (struct workspace){memory, row_0, row_0 + rows * BLOCK, window ? aligned : NULL};
}

static int run_blocks(const struct job *job, size_t first, size_t last, struct workspace space)
{
    return first < last ? drivers[job->isa](job, first, last, space.rows, space.staging) : ACII_XC_OK;
}

/* Pipelines run until they meet a point that needs more care, and blocks take over from there. Such
 * points come in crowds, so after each short run the blocks keep on for longer. */
static int run_chunk(const struct job *job, size_t first, size_t last, struct workspace space, size_t *pause)
{
    while (space.window && last - first >= SHORTEST_RUN) {
        const size_t stop = acii_xc_run_pipelines(job, first, last, space.window);
        atomic_fetch_add_explicit(&pipelined_points, stop - first, memory_order_relaxed);
        *pause = stop - first >= SHORTEST_RUN ? BLOCK : *pause < CHUNK ? 4 * *pause : CHUNK;
        first = last - stop < *pause ? last : stop + *pause;
        const int code = run_blocks(job, stop, first, space);
        if (code != ACII_XC_OK)
            return code;
    }
    return run_blocks(job, first, last, space);
}

static void take_chunks(struct shared *shared, struct workspace space)
{
    size_t pause = BLOCK;
    while (atomic_load(&shared->code) == ACII_XC_OK) {
        const size_t first = atomic_fetch_add(&shared->next, CHUNK);
        if (first >= shared->points)
            break;
        const size_t last = shared->points - first < CHUNK ? shared->points : first + CHUNK;
        const int code = run_chunk(shared->job, first, last, space, &pause);
        if (code != ACII_XC_OK)
            atomic_store(&shared->code, code);
    }
}

/* A helper that gets no memory leaves its share to the others. */
static void *help(void *argument)
{
    struct shared *shared = argument;
    const struct workspace space = allocate(shared->job, shared->points);
    const float_mode saved = enter_kernel_mode();
    if (space.allocation)
        take_chunks(shared, space);
    leave_kernel_mode(saved);
    free(space.allocation);
    return NULL;
}

static int thread_count(size_t points, int wanted)
{
    size_t most = wanted ? (points + CHUNK - 1) / CHUNK : points / AUTOMATIC_POINTS;
    if (most <= 1)
        return 1;
    if (most > MAX_THREADS)
        most = MAX_THREADS;
    if (!wanted)
        wanted = acii_xc_usable_threads();
    return (size_t)wanted < most ? wanted : (int)most;
}

/* Searches in order, so the message does not depend on which thread failed first. */
static int explain(const struct job *job, size_t points, struct workspace space,
                   acii_xc_error *error)
{
    for (int v = 0; v < VARIABLE_COUNT; v++) {
        for (size_t i = 0; i < points * (size_t)job->widths[v]; i++) {
            if (fabs(job->inputs[v][i]) <= LARGEST_INPUT)
                continue;
            acii_xc_fail(error, ACII_XC_BAD_INPUT,
                         "%s[%zu] is %g. Inputs must be finite, and at most 1e%.0f in size.",
                         acii_xc_variable_names[v], i, job->inputs[v][i], log10(LARGEST_INPUT));
            if (error)
                error->variable = v, error->index = i;
            return ACII_XC_BAD_INPUT;
        }
    }
    size_t point = 0;
    for (size_t stride = BLOCK; stride; stride /= BLOCK)
        while (point + stride < points && !run_blocks(job, point, point + stride, space))
            point += stride;
    acii_xc_fail(error, ACII_XC_NOT_FINITE,
                 "the functional has no finite result at point %zu. Check its parameters, and "
                 "that its formula holds there.", point);
    if (error)
        error->index = point;
    return ACII_XC_NOT_FINITE;
}

int acii_xc_run_job(const struct job *job, size_t points, int threads, acii_xc_error *error)
{
    const struct workspace space = allocate(job, points);
    if (!space.allocation)
        return acii_xc_fail(error, ACII_XC_NO_MEMORY, "out of memory.");
    struct shared shared = {.job = job, .points = points};
    pthread_t helpers[MAX_THREADS];
    int started = 0;
    for (int left = thread_count(points, threads) - 1; left > 0; left--)
        started += acii_xc_start_thread(&helpers[started], help, &shared);

    const float_mode saved = enter_kernel_mode();
    take_chunks(&shared, space);
    while (started)
        pthread_join(helpers[--started], NULL);
    const int code = atomic_load(&shared.code) ? explain(job, points, space, error) : ACII_XC_OK;
    leave_kernel_mode(saved);
    free(space.allocation);
    return code;
}
