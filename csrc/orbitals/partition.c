/* How Becke's weights change when the atoms move. A point at the distances d_A has
 *
 *     mu_AB = (d_A - d_B)/R_AB,    s_AB = (1 - p(p(p(nu_AB))))/2,    p(x) = x (3 - x^2)/2,
 *
 * and its owner's share is P_owner/sum(P_A), where P_A is the product of the s_AB. The derivatives go
 * backwards through that, so all atoms together cost no more than the shares do.
 */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/float_mode.h"
#include "orbitals/functions.h"
#include "orbitals/loops.h"
#include "simd/simd.h"

struct cell {
    vec offset[3], distance, product;
    vec by_logarithm, by_distance, by_centre[3]; /* derivatives of the sum */
};

struct pair {
    double inverse_length, adjustment;
    vec by_length; /* over the length */
};

struct step {
    vec mu, own, other, slope; /* s_AB, s_BA, and the derivative of s_BA by mu */
};

INLINE struct step step_between(const struct cell *a, const struct cell *b, const struct pair *pair)
{
    const vec mu = (a->distance - b->distance) * pair->inverse_length, least = v_set(1e-100);
    vec x = mu + pair->adjustment * (1.0 - mu * mu), slope = 0.5 - pair->adjustment * mu;
    UNROLLED for (int k = 0; k < 3; k++)
        slope *= 1.5 - 1.5 * x * x, x *= 1.5 - 0.5 * x * x;
    return (struct step){mu, v_max(0.5 - 0.5 * x, least), v_max(0.5 + 0.5 * x, least), slope};
}

static void find_products(struct cell *cells, const struct pair *pair, int count, const double *centres,
                          const double *xyz)
{
    for (int a = 0; a < count; a++) {
        vec square = v_set(1e-200), product = v_set(1.0);
        UNROLLED for (int c = 0; c < 3; c++) {
            cells[a].offset[c] = centres[3 * a + c] - v_load(xyz + c * POINTS);
            square += cells[a].offset[c] * cells[a].offset[c];
        }
        cells[a].distance = v_sqrt(square);
        for (int b = 0; b < a; b++) {
            const struct step step = step_between(cells + a, cells + b, pair++);
            product *= step.own, cells[b].product *= step.other;
        }
        cells[a].product = product;
    }
}

/* Returns the shares. */
static vec find_derivatives(struct cell *cells, struct pair *pair, int count, vec owner, vec value)
{
    vec total = v_set(0.0), owned = v_set(0.0);
    for (int a = 0; a < count; a++)
        total += cells[a].product, owned += v_and(v_equal(owner, v_set((double)a)), cells[a].product);
    const vec share = owned / total, scale = value / total;
    for (int a = 0; a < count; a++) {
        const vec is_owner = v_and(v_equal(owner, v_set((double)a)), v_set(1.0));
        cells[a].by_logarithm = scale * (is_owner - share) * cells[a].product;
        vec by_distance = v_set(0.0);
        for (int b = 0; b < a; b++, pair++) {
            const struct step step = step_between(cells + a, cells + b, pair);
            const vec both = cells[b].by_logarithm * step.own - cells[a].by_logarithm * step.other;
            const vec by_difference = both * step.slope * pair->inverse_length / (step.own * step.other);
            by_distance += by_difference, cells[b].by_distance -= by_difference;
            pair->by_length -= by_difference * step.mu * pair->inverse_length;
        }
        cells[a].by_distance = by_distance;
    }
    return share;
}

static void add_block(const acii_xc_private_partition *job, const acii_xc_blocks *blocks, size_t block,
                      struct cell *cells, struct pair *pairs)
{
    for (size_t lane = 0, at = block * POINTS; lane < POINTS; lane += LANES, at += LANES) {
        find_products(cells, pairs, job->atom_count, job->centres, blocks->xyz + 3 * block * POINTS + lane);
        v_store(job->shares + at,
                find_derivatives(cells, pairs, job->atom_count, v_load(job->owners + at), v_load(job->values + at)));
        for (struct cell *cell = cells; cell < cells + job->atom_count; cell++) {
            const vec factor = cell->by_distance / cell->distance;
            UNROLLED for (int c = 0; c < 3; c++) {
                double *by_point = job->by_point + c * blocks->count * POINTS + at;
                cell->by_centre[c] += factor * cell->offset[c];
                v_store(by_point, v_load(by_point) + factor * cell->offset[c]);
            }
        }
    }
}

static int partition(const acii_xc_blocks *blocks, const acii_xc_private_partition *job, acii_xc_error *error)
{
    const size_t count = (size_t)job->atom_count;
    const double(*centres)[3] = (const double(*)[3])job->centres;
    struct cell *cells = aligned_memory(count, sizeof *cells);
    struct pair *pairs = aligned_memory(count * count / 2, sizeof *pairs), *pair = pairs;
    if (!cells || !pairs) {
        free(cells), free(pairs);
        return acii_xc_fail(error, ACII_XC_NO_MEMORY, "out of memory.");
    }
    const float_mode saved = enter_kernel_mode();
    for (size_t a = 0; a < count; a++) {
        cells[a] = (struct cell){.product = v_set(1.0)};
        for (size_t b = 0; b < a; b++) {
            const double across = hypot(centres[a][0] - centres[b][0], centres[a][1] - centres[b][1]);
            *pair++ = (struct pair){1 / hypot(across, centres[a][2] - centres[b][2]), job->adjustments[a * count + b], {0}};
        }
    }
    for (size_t block = blocks->first; block < blocks->count; block += blocks->step)
        add_block(job, blocks, block, cells, pairs);
    pair = pairs;
    for (size_t a = 0; a < count; a++) {
        for (int c = 0; c < 3; c++)
            job->by_atom[3 * a + c] += v_sum(cells[a].by_centre[c]);
        for (size_t b = 0; b < a; b++, pair++)
            for (int c = 0; c < 3; c++) {
                const double along = v_sum(pair->by_length) * (centres[a][c] - centres[b][c]);
                job->by_atom[3 * a + c] += along, job->by_atom[3 * b + c] -= along;
            }
    }
    leave_kernel_mode(saved);
    free(cells), free(pairs);
    return ACII_XC_OK;
}

void ISA_NAME(acii_xc_fill_partition)(acii_xc_private_loops *loops)
{
    loops->partition = partition;
}
