/* Densities on a block. Each route makes combinations of the basis functions by a matrix product, and
 * then multiplies each combination with a partner, point by point.
 */
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "base/float_mode.h"
#include "orbitals/functions.h"
#include "orbitals/loops.h"
#include "orbitals/products.h"
#include "simd/simd.h"

enum { MOST_COMPONENTS = 5 };

typedef vec strips[MOST_COMPONENTS][STRIP];

static void choose_route(struct product *product, const struct functions *functions,
                         const acii_xc_density_matrix *given, int components)
{
    product->route = components == 4 ? SQUARE : TRIANGLE;
    const int needed = components == 4 ? 1 : functions->components;
    product->count = functions->count;
    double cost = 0;
    for (int first = 0; first < functions->count; first += TILE)
        cost += TILE * needed * length_of(functions, product->route, first);
    const double by_orbitals = (double)given->orbital_count * functions->components * functions->count;
    /* Orbitals are the more accurate: they keep tau above its bound, to rounding. */
    if (given->orbitals && (!given->matrix || by_orbitals <= cost || given->orbital_count <= 2 * TILE)) {
        product->route = ORBITALS;
        product->count = given->orbital_count;
    }
}

/* Writes one strip of a field, whose components lie `stride` apart. */
INLINE void pair_up(const struct product *product, const struct functions *functions, const double *occupations,
                    strips *results, int strip, double *field, size_t stride, const int components, const enum route route)
{
    const int known = components == 1 ? 1 : components == 6 ? 5 : 4;
    for (int v = 0; v < STRIP; v++) {
        vec sums[6];
        UNROLLED for (int c = 0; c < 6; c++)
            sums[c] = v_set(0.0);
        for (int k = 0; k < product->count; k++) {
            vec a[MOST_COMPONENTS], b[MOST_COMPONENTS];
            UNROLLED for (int c = 0; c < known; c++) {
                a[c] = results[k][route == SQUARE ? 0 : c][v];
                b[c] = route == ORBITALS ? occupations[k] * a[c] : rows_of(functions, k)[c][strip + v];
            }
            sums[0] = v_fma(a[0], b[0], sums[0]);
            UNROLLED for (int c = 1; c < known; c++) {
                const int own = c == 4 ? 5 : c;
                sums[own] = v_fma(a[0], b[c], sums[own]);
                if (route == TRIANGLE)
                    sums[own] = v_fma(a[c], b[0], sums[own]);
                if (components > 4 && c < 4)
                    sums[4] = v_fma(a[c], b[c], sums[4]);
            }
        }
        const double twice = route == TRIANGLE ? 1 : 2;
        const vec totals[6] = {sums[0],         twice * sums[1], twice * sums[2],
                               twice * sums[3], 0.5 * sums[4],   twice * sums[5] + 2.0 * sums[4]};
        UNROLLED for (int c = 0; c < components; c++)
            v_store(field + (size_t)c * stride + (strip + v) * LANES, totals[c]);
    }
}

static void write_field(const struct product *product, const struct functions *functions,
                        const double *occupations, strips *results, double *field, size_t stride, int components)
{
    for (int strip = 0; strip < VECTORS; strip += STRIP) {
        for (int c = 0; c < (product->route == SQUARE ? 1 : functions->components); c++)
            combine(product, rows_of(functions, 0)[c] + strip, functions->stride, results[0][c], MOST_COMPONENTS * STRIP);
#define CASE(count, own_route) \
    if (components == (count) && product->route == (own_route)) \
    pair_up(product, functions, occupations, results, strip, field, stride, count, own_route)
        CASE(1, ORBITALS);
        CASE(4, ORBITALS);
        CASE(5, ORBITALS);
        CASE(6, ORBITALS);
        CASE(1, TRIANGLE);
        CASE(4, SQUARE);
        CASE(5, TRIANGLE);
        CASE(6, TRIANGLE);
#undef CASE
    }
}

static int densities(const acii_xc_basis *basis, const acii_xc_blocks *blocks, int sets,
                     const acii_xc_density_matrix *matrices, const double *importance, double *fields,
                     acii_xc_error *error)
{
    const int components = blocks->components;
    if (components != 1 && (components < 4 || components > 6))
        return acii_xc_fail(error, ACII_XC_BAD_ARGUMENT, "a density has 1, 4, 5 or 6 components.");
    const size_t size = (size_t)basis->function_count, stride = blocks->count * POINTS;
    size_t most = 0; /* combinations */
    for (const acii_xc_density_matrix *given = matrices; given < matrices + sets; given++) {
        if (!given->matrix && !given->orbitals)
            return acii_xc_fail(error, ACII_XC_BAD_ARGUMENT, "a density needs a matrix or orbitals.");
        most = given->matrix && size > most ? size : most;
        most = given->orbitals && (size_t)given->orbital_count > most ? (size_t)given->orbital_count : most;
    }
    struct functions *functions = new_functions(basis, components == 1 ? 1 : components == 6 ? 5 : 4, 0, 0);
    struct product product = {.lengths = aligned_memory(most, sizeof(int)),
                              .coefficients = aligned_memory((most + TILE) * size, sizeof(double))};
    strips *results = aligned_memory(most + TILE, sizeof *results);
    const int has_memory = functions && product.lengths && product.coefficients && results;
    const float_mode saved = enter_kernel_mode();
    for (size_t block = blocks->first; has_memory && block < blocks->count; block += blocks->step) {
        const size_t start = block * POINTS;
        evaluate_functions(functions, blocks->xyz + 3 * start, importance ? importance + start : NULL,
                           blocks->cutoff);
        for (int set = 0; set < sets; set++) {
            double *field = fields + (size_t)(set * components) * stride + start;
            choose_route(&product, functions, matrices + set, components);
            gather(&product, functions, matrices + set, size);
            write_field(&product, functions, matrices[set].occupations, results, field, stride, components);
        }
    }
    leave_kernel_mode(saved);
    free_functions(functions), free(product.lengths), free(product.coefficients), free(results);
    return has_memory ? ACII_XC_OK : acii_xc_fail(error, ACII_XC_NO_MEMORY, "out of memory.");
}

void ISA_NAME(acii_xc_orbitals_fill_densities)(acii_xc_orbital_loops *loops)
{
    loops->densities = densities;
}
