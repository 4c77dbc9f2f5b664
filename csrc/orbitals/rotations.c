/* The response of a local term to changes X_i of the occupied orbitals phi_i, acting on those orbitals.
 *
 * The change of the field is that of the sum of 2 X_i phi_i, and the result is <f|dv|phi_i> for each
 * function f. Both products run over the orbitals, where a matrix's run over the functions twice.
 */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/float_mode.h"
#include "orbitals/elements.h"
#include "orbitals/functions.h"
#include "orbitals/loops.h"
#include "orbitals/products.h"
#include "simd/simd.h"

enum { ROWS = 5, OVERHANG = 4 };

struct work {
    row kernel[2][6][2][6], field[2][6], potential[6], weighted[HELD][ROWS];
    struct functions *functions;
    struct product product;
    row (*orbitals[2])[ROWS], (*changes)[ROWS];
    int components;
    size_t size;
};

static void evaluate_orbitals(struct work *work, const double *coefficients, int count, row (*to)[ROWS])
{
    const struct functions *functions = work->functions;
    work->product.count = count;
    gather(&work->product, functions, &(acii_xc_density_matrix){NULL, count, coefficients, NULL}, work->size);
    for (int at = 0; at < functions->components * VECTORS; at += STRIP)
        combine(&work->product, functions->values + at, functions->stride, (vec *)to + at, ROWS * VECTORS);
}

INLINE void find_field(row *field, row (*changes)[ROWS], row (*orbitals)[ROWS], int count, const int components)
{
    const int known = components == 1 ? 1 : components == 6 ? 5 : 4;
    for (int v = 0; v < VECTORS; v++) {
        vec sums[ROWS] = {0}, of_slopes = v_set(0.0);
        for (int i = 0; i < count; i++) {
            row *x = changes[i], *phi = orbitals[i];
            sums[0] = v_fma(x[0][v], phi[0][v], sums[0]);
            UNROLLED for (int c = 1; c < known; c++) {
                sums[c] = v_fma(x[c][v], phi[0][v], v_fma(x[0][v], phi[c][v], sums[c]));
                if (components > 4 && c < 4)
                    of_slopes = v_fma(x[c][v], phi[c][v], of_slopes);
            }
        }
        UNROLLED for (int c = 0; c < 4; c++)
            field[c][v] = 2.0 * sums[c];
        field[4][v] = of_slopes, field[5][v] = 2.0 * sums[4] + 4.0 * of_slopes;
    }
}

/* A potential without tau is taken as one whose row for tau is 0. */
INLINE void add_elements(double *to, struct work *work, row (*orbitals)[ROWS], int count, const int components)
{
    const struct functions *functions = work->functions;
    for (int held = 0; held < count; held += HELD) {
        for (int j = 0; j < HELD; j++)
            weigh(work->weighted[j], orbitals[held + j < count ? held + j : held], work->potential, components);
        for (int first = 0; first < functions->count; first += PASSING) {
            double elements[HELD][PASSING];
            dot_products(elements, functions, *work->weighted[0], first, components);
            for (int i = 0; i < PASSING && first + i < functions->count; i++)
                for (int j = 0; j < HELD && held + j < count; j++)
                    to[(size_t)functions->indices[first + i] * count + held + j] += elements[j][i];
        }
    }
}

INLINE void add_set(struct work *work, const acii_xc_private_rotations *job, size_t set, const int components)
{
    for (int s = 0; s < job->spins; s++) {
        evaluate_orbitals(work, job->changes[s] + set * work->size * job->counts[s], job->counts[s], work->changes);
        find_field(work->field[s], work->changes, work->orbitals[s], job->counts[s], components);
    }
    for (int s = 0; s < job->spins; s++) {
        memset(work->potential, 0, sizeof work->potential);
        for (int c = 0; c < components; c++)
            for (int t = 0; t < job->spins; t++)
                for (int d = 0; d < components; d++)
                    EACH_POINT work->potential[c][v] = v_fma(work->kernel[s][c][t][d][v], work->field[t][d][v], work->potential[c][v]);
        add_elements(job->results[s] + set * work->size * job->counts[s], work, work->orbitals[s], job->counts[s],
                     components == 4 ? 5 : components);
    }
}

static void add_block(struct work *work, const acii_xc_blocks *blocks, size_t block, const acii_xc_private_rotations *job)
{
    const int components = work->components;
    const double *kernel = job->kernel + block * POINTS;
    evaluate_functions(work->functions, blocks->xyz + 3 * block * POINTS, job->importance + block * POINTS, blocks->cutoff);
    for (int s = 0; s < job->spins; s++) {
        evaluate_orbitals(work, job->orbitals[s], job->counts[s], work->orbitals[s]);
        for (int c = 0; c < components; c++)
            for (int k = 0; k < job->spins * components; k++, kernel += blocks->count * POINTS)
                EACH_POINT work->kernel[s][c][k / components][k % components][v] = v_load(kernel + v * LANES);
    }
    for (size_t set = 0; work->functions->count && set < (size_t)job->sets; set++)
        switch (components) {
        case 1: add_set(work, job, set, 1); break;
        case 4: add_set(work, job, set, 4); break;
        case 5: add_set(work, job, set, 5); break;
        default: add_set(work, job, set, 6);
        }
}

static int rotations(const acii_xc_basis *basis, const acii_xc_blocks *blocks, const acii_xc_private_rotations *job,
                     acii_xc_error *error)
{
    const int components = blocks->components;
    const size_t size = (size_t)basis->function_count;
    const size_t most = (size_t)(job->counts[0] > job->counts[1] ? job->counts[0] : job->counts[1]) + OVERHANG;
    struct work *work = aligned_memory(1, sizeof *work);
    struct functions *functions = new_functions(basis, components == 1 ? 1 : components == 6 ? 5 : 4, 0, 0);
    const struct product product = {ORBITALS, 0, aligned_memory(most, sizeof(int)), aligned_memory(most * size, sizeof(double))};
    row(*rows)[ROWS] = aligned_memory(3 * most, sizeof *rows);
    const int has_memory = work && functions && product.lengths && product.coefficients && rows;
    const float_mode saved = enter_kernel_mode();
    if (has_memory) {
        work->functions = functions, work->product = product, work->components = components, work->size = size;
        work->orbitals[0] = rows, work->orbitals[1] = rows + most, work->changes = rows + 2 * most;
        for (size_t block = blocks->first; block < blocks->count; block += blocks->step)
            add_block(work, blocks, block, job);
    }
    leave_kernel_mode(saved);
    free(work), free_functions(functions), free(product.lengths), free(product.coefficients), free(rows);
    return has_memory ? ACII_XC_OK : acii_xc_fail(error, ACII_XC_NO_MEMORY, "out of memory.");
}

void ISA_NAME(acii_xc_fill_rotations)(acii_xc_private_loops *loops)
{
    loops->rotations = rotations;
}
