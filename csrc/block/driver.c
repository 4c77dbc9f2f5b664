/* The grid driver, compiled for each instruction set: screen a block, run kernels, write out.
 * Every point goes through the same vector code, so its result does not depend on its place.
 */
#include "block/driver.h"

#include <string.h>

#include "block/screen.h"
#include "block/steps.h"
#include "simd/simd.h"
#include "block/write.h"

enum { MOST_PIECES = 96 };

INLINE void add_pieces(const double **pieces, int *count, const double *array, size_t first, int width)
{
    for (int c = 0; array && c < width && *count < MOST_PIECES; c++)
        pieces[(*count)++] = array + first * (size_t)width + c * BLOCK;
}

/* The driver touches memory in bursts, which the hardware's prefetcher does not see coming. */
static struct lookahead block_at(const struct job *job, size_t first, const double **pieces)
{
    int count = 0;
    for (int v = 0; v < VARIABLE_COUNT; v++)
        add_pieces(pieces, &count, job->inputs[v], first, job->widths[v]);
    for (int p = 0; p < job->plan_count; p++) {
        const struct plan *plan = job->plans[p];
        for (const struct output_array *a = plan->arrays; a < plan->arrays + plan->array_count; a++)
            add_pieces(pieces, &count, output_field(job, p, a->field), first, a->width);
    }
    return (struct lookahead){count, pieces};
}

static int run_block(const struct job *job, size_t first, size_t last, double *rows, double *staging)
{
    const int points = last - first < BLOCK ? (int)(last - first) : BLOCK;
    const int count = (points + STEP - 1) / STEP * STEP;
    const double *inputs[VARIABLE_COUNT] = {0};
    double *padded = staging;
    for (int v = 0; v < VARIABLE_COUNT; v++) {
        const size_t width = (size_t)job->widths[v];
        if (!width)
            continue;
        inputs[v] = job->inputs[v] + first * width;
        if (count != points) {
            memset(padded, 0, sizeof(double) * width * (size_t)count);
            inputs[v] = memcpy(padded, inputs[v], sizeof(double) * width * (size_t)points);
            padded += width * BLOCK;
        }
    }
    const enum block_state state =
        screen(rows, inputs, job->widths, job->threshold, (struct span){count, 0});
    if (state == BLOCK_INVALID)
        return ACII_XC_BAD_INPUT;

    const double *pieces[MOST_PIECES];
    struct lookahead ahead = {0};
    if (first + 2 * BLOCK <= last && state != BLOCK_VACUUM)
        ahead = block_at(job, first + BLOCK, pieces);
    vec checksum = v_set(0.0);
    for (int p = 0; p < job->plan_count; p++) {
        const struct plan *plan = job->plans[p];
        if (state != BLOCK_VACUUM)
            run_steps(plan, job->isa, rows, count, 0, &ahead);
        for (int a = 0; a < plan->array_count; a++) {
            const struct output_array array = plan->arrays[a];
            double *to = output_field(job, p, array.field);
            if (!to)
                continue;
            to += first * (size_t)array.width;
            const size_t bytes = sizeof(double) * (size_t)(points * array.width);
            if (state == BLOCK_VACUUM) {
                memset(to, 0, bytes);
                continue;
            }
            const struct column *columns = plan->columns + array.first_column;
            double *target = count == points ? to : staging;
            checksum += write_array(target, rows, columns, array.width, count, state == BLOCK_MIXED);
            if (target != to)
                memcpy(to, staging, bytes);
        }
    }
    return v_any(v_not(v_less(v_abs(checksum), v_set(INFINITY)))) ? ACII_XC_NOT_FINITE : ACII_XC_OK;
}

int ISA_NAME(acii_xc_drive)(const struct job *job, size_t first, size_t last, double *rows,
                            double *staging)
{
    int code = ACII_XC_OK;
    for (; first < last && code == ACII_XC_OK; first += BLOCK)
        code = run_block(job, first, last, rows, staging);
    return code;
}
