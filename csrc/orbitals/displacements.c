/* How a field changes when an atom moves along an axis a. With f for each of the atom's functions, and
 * F for its partner, the sum over all functions g of D_fg g:
 *
 *     n         -2 f_a F
 *     d_c n     -2 (f_ac F + f_a F_c)
 *     tau       -f_ac F_c, summed over c
 *     Laplacian -2 (f_acc F + f_a F_cc + 2 f_ac F_c)
 *
 * Forces need only the product of these with a potential, so no matrix of derivatives is ever formed.
 */
#include <stdlib.h>

#include "base/error.h"
#include "base/float_mode.h"
#include "orbitals/functions.h"
#include "orbitals/loops.h"
#include "orbitals/products.h"
#include "simd/simd.h"

static const int SECOND_DERIVATIVE[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};

enum { FOLDED = 4 }; /* the spare row */

struct work {
    row sums[3][6]; /* of the atom under way, without the factors of -2 */
    row potential[6];
    const acii_xc_private_displacements *job;
    struct functions *functions;
    struct product to_orbitals, to_partners;
    vec (*orbitals)[STRIP];
    vec *partners; /* laid out as the functions are */
    int components, atom, atom_count, set;
    size_t start, stride; /* of the block, and of a field's components */
};

/* The second half of D = C occupations transpose(C). */
static void gather_back(struct product *product, const struct functions *functions, const acii_xc_density_matrix *given)
{
    const size_t orbitals = (size_t)given->orbital_count;
    double *tile = product->coefficients;
    for (int first = 0; first < functions->count; first += TILE, tile += orbitals * TILE) {
        product->lengths[first / TILE] = given->orbital_count;
        for (int k = 0; k < TILE; k++) {
            const size_t function = (size_t)functions->indices[first + k < functions->count ? first + k : first];
            for (size_t i = 0; i < orbitals; i++)
                tile[i * TILE + k] = given->occupations[i] * given->orbitals[function * orbitals + i];
        }
    }
}

/* Forces without tau need the partners' gradients only in one sum, which may be taken first. */
static void fold_gradients(const struct functions *functions, row *restrict potential)
{
    for (int place = 0; place < functions->count; place++) {
        row *own = rows_of(functions, place);
        EACH_POINT {
            vec sum = potential[0][v] * own[0][v];
            UNROLLED for (int c = 1; c < 4; c++)
                sum = v_fma(potential[c][v], own[c][v], sum);
            own[FOLDED][v] = sum;
        }
    }
}

static void find_partners(struct work *work, const acii_xc_density_matrix *given, size_t size)
{
    const struct functions *functions = work->functions;
    double by_matrix = 0;
    for (int place = 0; place < functions->count; place++)
        by_matrix += functions->partners[place];
    const int has_orbitals = given->orbitals && (!given->matrix || 2.0 * given->orbital_count * functions->count < by_matrix);
    work->to_partners.count = functions->count, work->to_orbitals.count = given->orbital_count;
    gather(has_orbitals ? &work->to_orbitals : &work->to_partners, functions, given, size);
    if (has_orbitals)
        gather_back(&work->to_partners, functions, given);
    const int is_folded = work->components == 4 && !work->job->fields;
    if (is_folded)
        fold_gradients(functions, work->potential);
    const int end = (is_folded ? FOLDED + 1 : work->components == 1 ? 1 : functions->components) * VECTORS;
    for (int at = 0; at < end; at += is_folded && at + STRIP == VECTORS ? STRIP + (FOLDED - 1) * VECTORS : STRIP) {
        if (has_orbitals)
            combine(&work->to_orbitals, functions->values + at, functions->stride, *work->orbitals, STRIP);
        combine(&work->to_partners, has_orbitals ? *work->orbitals : functions->values + at,
                has_orbitals ? STRIP : functions->stride, work->partners + at, functions->stride);
    }
}

INLINE void add_to_fields(row sums[3][6], row *restrict own, row *restrict partner, row *restrict higher,
                          const int components)
{
    const int known = components == 1 ? 1 : 4;
    EACH_POINT UNROLLED for (int a = 0; a < 3; a++) {
        const vec slope = own[1 + a][v];
        vec both = v_set(0.0);
        sums[a][0][v] = v_fma(slope, partner[0][v], sums[a][0][v]);
        UNROLLED for (int c = 1; c < known; c++) {
            const vec second = higher[SECOND_DERIVATIVE[a][c - 1]][v];
            sums[a][c][v] = v_fma(second, partner[0][v], v_fma(slope, partner[c][v], sums[a][c][v]));
            both = v_fma(second, partner[c][v], both);
        }
        if (components > 4)
            sums[a][4][v] += 0.5 * both;
        if (components > 5)
            sums[a][5][v] += higher[6 + a][v] * partner[0][v] + slope * partner[4][v] + 2.0 * both;
    }
}

/* The same times a potential, which is cheaper to apply to the partner. */
INLINE void add_to_forces(row sums[3][6], row *restrict own, row *restrict partner, row *restrict higher,
                          row *restrict potential, const int components)
{
    const int known = components == 1 ? 1 : 4;
    EACH_POINT {
        vec of_slope = potential[0][v] * partner[0][v], of_second[3];
        UNROLLED for (int c = 1; c < known; c++) {
            of_slope = v_fma(potential[c][v], partner[c][v], of_slope);
            of_second[c - 1] = potential[c][v] * partner[0][v];
            if (components > 4)
                of_second[c - 1] = v_fma(potential[4][v], partner[c][v], of_second[c - 1]);
        }
        if (components == 4)
            of_slope = partner[FOLDED][v];
        if (components > 5)
            of_slope = v_fma(potential[5][v], partner[4][v], of_slope);
        UNROLLED for (int a = 0; a < 3; a++) {
            vec sum = v_fma(own[1 + a][v], of_slope, sums[a][0][v]);
            UNROLLED for (int c = 0; c < known - 1; c++)
                sum = v_fma(higher[SECOND_DERIVATIVE[a][c]][v], of_second[c], sum);
            sums[a][0][v] = components > 5 ? v_fma(higher[6 + a][v], potential[5][v] * partner[0][v], sum) : sum;
        }
    }
}

static void finish_atom(struct work *work)
{
    const acii_xc_private_displacements *job = work->job;
    for (int a = 0; work->atom >= 0 && a < 3; a++) {
        const size_t field = ((size_t)work->set * work->atom_count + work->atom) * 3 + a;
        for (int c = 0; c < (job->fields ? work->components : 1); c++) {
            double *to = job->fields ? job->fields + (field * work->components + c) * work->stride + work->start
                                     : job->by_point + a * work->stride + work->start;
            vec total = v_set(0.0);
            EACH_POINT {
                v_store(to + v * LANES, v_load(to + v * LANES) - 2.0 * work->sums[a][c][v]);
                total += work->sums[a][c][v], work->sums[a][c][v] = v_set(0.0);
            }
            if (!job->fields)
                job->by_atom[3 * work->atom + a] -= 2 * v_sum(total);
        }
    }
    work->atom = -1;
}

static void add_function(void *context, int atom, int place, row *higher)
{
    struct work *work = context;
    if (atom != work->atom)
        finish_atom(work), work->atom = atom;
    row *own = rows_of(work->functions, place), *partner = (row *)(work->partners + work->functions->stride * place);
#define CASE(count) \
    if (work->components == (count) && work->job->fields) \
        add_to_fields(work->sums, own, partner, higher, count); \
    else if (work->components == (count)) \
    add_to_forces(work->sums, own, partner, higher, work->potential, count)
    CASE(1);
    CASE(4);
    CASE(5);
    CASE(6);
#undef CASE
}

/* Row 4 becomes the factor of a product of two gradients. */
static void load_potential(struct work *work)
{
    const double *from = work->job->potentials + (size_t)work->set * work->components * work->stride + work->start;
    for (int c = 0; c < work->components; c++)
        EACH_POINT work->potential[c][v] = v_load(from + c * work->stride + v * LANES);
    if (work->components > 4)
        EACH_POINT work->potential[4][v] = 0.5 * work->potential[4][v] + 2.0 * work->potential[5][v];
}

static void add_blocks(struct work *work, const acii_xc_basis *basis, const acii_xc_blocks *blocks)
{
    const acii_xc_private_displacements *job = work->job;
    for (size_t block = blocks->first; block < blocks->count; block += blocks->step) {
        work->start = block * POINTS;
        const double *xyz = blocks->xyz + 3 * work->start;
        evaluate_functions(work->functions, xyz, job->importance + work->start, blocks->cutoff);
        for (work->set = 0; work->set < job->sets; work->set++) {
            if (!job->fields)
                load_potential(work);
            find_partners(work, job->matrices + work->set, (size_t)basis->function_count);
            visit_functions(work->functions, xyz, add_function, work);
            finish_atom(work);
        }
    }
}

static int displacements(const acii_xc_basis *basis, const acii_xc_blocks *blocks,
                         const acii_xc_private_displacements *job, acii_xc_error *error)
{
    const size_t size = (size_t)basis->function_count;
    size_t orbitals = 0, longest = 0;
    for (const acii_xc_density_matrix *given = job->matrices; given < job->matrices + job->sets; given++) {
        orbitals = (size_t)given->orbital_count > orbitals ? (size_t)given->orbital_count : orbitals;
        longest = given->matrix ? size : longest;
    }
    struct work *work = aligned_memory(1, sizeof *work);
    struct functions *functions = new_functions(basis, blocks->components == 6 ? 5 : 4, blocks->components == 4,
                                                blocks->components > 1);
    int has_memory = work && functions;
    if (has_memory) {
        *work = (struct work){
            .job = job, .functions = functions, .components = blocks->components, .atom = -1,
            .atom_count = basis->atom_count, .stride = blocks->count * POINTS,
            .to_orbitals = {ORBITALS, 0, aligned_memory(orbitals + 1, sizeof(int)),
                            aligned_memory((orbitals + TILE) * size, sizeof(double))},
            .to_partners = {SQUARE, 0, aligned_memory(size, sizeof(int)),
                            aligned_memory((size + TILE) * (orbitals > longest ? orbitals : longest), sizeof(double))},
            .orbitals = aligned_memory(orbitals + TILE, sizeof *work->orbitals),
            .partners = aligned_memory((size + TILE) * functions->stride, sizeof(vec))};
        void *const held[] = {work->to_orbitals.lengths, work->to_orbitals.coefficients, work->to_partners.lengths,
                              work->to_partners.coefficients, work->orbitals, work->partners};
        enum { HELD = sizeof held / sizeof *held };
        for (int k = 0; k < HELD; k++)
            has_memory &= held[k] != NULL;
        const float_mode saved = enter_kernel_mode();
        if (has_memory)
            add_blocks(work, basis, blocks);
        leave_kernel_mode(saved);
        for (int k = 0; k < HELD; k++)
            free(held[k]);
    }
    free(work), free_functions(functions);
    return has_memory ? ACII_XC_OK : acii_xc_fail(error, ACII_XC_NO_MEMORY, "out of memory.");
}

void ISA_NAME(acii_xc_fill_displacements)(acii_xc_private_loops *loops)
{
    loops->displacements = displacements;
}
