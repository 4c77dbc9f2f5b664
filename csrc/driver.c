/* The grid driver, compiled for each instruction set: screen a block, run kernels, write out.
 * Every point goes through the same vector code, so its result does not depend on its place.
 */
#include "driver.h"

#include <string.h>

#include "screen.h"

/* `poison` stays zero until a value is NaN or infinite. */
INLINE vec column_value(const double *rows, struct column column, vec *poison)
{
    const vec value = v_and(ROW(column.row, 0) * column.factor, ROW(column.mask, 0));
    *poison = v_or(*poison, value - value);
    return value;
}

static vec write_array(double *to, const double *rows, const struct column *columns, int width,
                       int count)
{
    vec poison = v_set(0.0);
    if (width == 1) {
        const struct column only = columns[0];
        for (int i = 0; i < count; i += LANES)
            v_store(to + i, column_value(rows + i, only, &poison));
        return poison;
    }
    for (int c = 0; c < width; c += 2) {
        const int first = c + 1 < width ? c : c - 1; /* an odd last one is paired backwards */
        const struct column left = columns[first], right = columns[first + 1];
        for (int i = 0; i < count; i += LANES) {
            const vec a = column_value(rows + i, left, &poison);
            const vec b = column_value(rows + i, right, &poison);
            store_pairs(to + i * width + first, width, a, b);
        }
    }
    return poison;
}

static void add_results(const struct plan *plan, const struct step *step, double *rows, int count)
{
    for (int r = 0; r < step->variant->result_count; r++) {
        const struct result result = step->variant->results[r];
        const int sum = plan->sum_row + plan->first_column[result.field] + result.component;
        const vec factor = v_set(result.factor * step->weight);
        for (int k = 0; k < count / LANES; k++)
            ROW(sum, k) = v_fma(ROW(result.row, k), factor, ROW(sum, k));
    }
}

static void run_steps(const struct plan *plan, int isa, double *rows, int count)
{
    if (plan->step_count > 1)
        memset(rows + plan->sum_row * BLOCK, 0, sizeof(double) * BLOCK * (size_t)plan->column_count);
    for (const struct step *step = plan->steps; step < plan->steps + plan->step_count; step++) {
        block_function *const *run = step->variant->run;
        (run[isa] ? run[isa] : run[ISA_PORTABLE])(rows, step->uniforms, count);
        if (plan->step_count > 1)
            add_results(plan, step, rows, count);
    }
}

static int run_block(const struct job *job, size_t first, int points, double *rows, double *staging)
{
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
    const enum block_state state = screen(rows, inputs, job->widths, job->threshold, count);
    if (state == BLOCK_INVALID)
        return ACII_XC_BAD_INPUT;

    vec poison = v_set(0.0);
    for (int p = 0; p < job->plan_count; p++) {
        const struct plan *plan = job->plans[p];
        if (state == BLOCK_LIVE)
            run_steps(plan, job->isa, rows, count);
        for (int a = 0; a < plan->array_count; a++) {
            const struct output_array array = plan->arrays[a];
            double *to = output_field(&job->outputs[p], array.field);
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
            poison = v_or(poison, write_array(target, rows, columns, array.width, count));
            if (target != to)
                memcpy(to, staging, bytes);
        }
    }
    return v_any(v_not(v_equal(poison, poison))) ? ACII_XC_NOT_FINITE : ACII_XC_OK;
}

int ISA_NAME(acii_xc_drive)(const struct job *job, size_t first, size_t last, double *rows,
                            double *staging)
{
    int code = ACII_XC_OK;
    for (; first < last && code == ACII_XC_OK; first += BLOCK)
        code = run_block(job, first, last - first < BLOCK ? (int)(last - first) : BLOCK, rows, staging);
    return code;
}
