/* The matrix of a potential on a block. An element is a dot product of one function's rows with
 * another's weighted rows. BLAS would find all of them. We need only one triangle, and of that only
 * each function's partners, which is about a third of the work.
 */
#include <math.h>
#include <stdlib.h>

#include "base/error.h"
#include "base/float_mode.h"
#include "orbitals/elements.h"
#include "orbitals/functions.h"
#include "orbitals/loops.h"
#include "simd/simd.h"

struct work {
    row potential[6];
    row weighted[HELD][5];
    double importance[POINTS];
};

/* With a gradient but no tau, an element is <f|g'> + <f'|g> for g' = (v/2 + b.grad) g. Each function's
 * g' replaces the spare row, which the dot product reads as its second. */
static void apply_gradient_term(const struct functions *functions, const struct work *work)
{
    for (int place = 0; place < functions->count; place++) {
        row *own = rows_of(functions, place);
        EACH_POINT {
            vec sum = 0.5 * work->potential[0][v] * own[0][v];
            UNROLLED for (int c = 1; c < 4; c++)
                sum = v_fma(work->potential[c][v], own[c][v], sum);
            own[4][v] = sum;
        }
    }
}

INLINE void add_block(double *half, size_t size, const struct functions *functions, struct work *work,
                      const int components)
{
    const int count = functions->count, *indices = functions->indices;
    if (components == 4)
        apply_gradient_term(functions, work);
    for (int held = 0; held < count; held += HELD) {
        for (int j = 0; j < HELD; j++)
            weigh(work->weighted[j], rows_of(functions, held + j), work->potential, components);
        const int partners = functions->partners[held], end = held + HELD < partners ? held + HELD : partners;
        for (int first = 0; first < end; first += PASSING) {
            double elements[HELD][PASSING];
            dot_products(elements, functions, *work->weighted[0], first, components);
            if (first + PASSING <= held && held + HELD <= count) {
                UNROLLED for (int j = 0; j < HELD; j++)
                    UNROLLED for (int i = 0; i < PASSING; i++)
                        half[(size_t)indices[held + j] * size + (size_t)indices[first + i]] += elements[j][i];
                continue;
            }
            for (int j = held; j < held + HELD && j < count; j++)
                for (int i = first; i < first + PASSING && i <= j; i++)
                    half[(size_t)indices[j] * size + (size_t)indices[i]] +=
                        (i == j ? 0.5 : 1) * elements[j - held][i - first];
        }
    }
}

static int matrices(const acii_xc_basis *basis, const acii_xc_blocks *blocks, int sets,
                    const double *fields, double *halves, acii_xc_error *error)
{
    const int components = blocks->components;
    if (components != 1 && (components < 4 || components > 6))
        return acii_xc_fail(error, ACII_XC_BAD_ARGUMENT, "a potential has 1, 4, 5 or 6 components.");
    const size_t size = (size_t)basis->function_count, stride = blocks->count * POINTS;
    struct functions *functions = new_functions(basis, components == 1 ? 1 : components == 6 ? 5 : 4, components == 4, 0);
    struct work *work = aligned_memory(1, sizeof *work);
    const int has_memory = functions && work;
    const float_mode saved = enter_kernel_mode();
    for (size_t block = blocks->first; has_memory && block < blocks->count; block += blocks->step) {
        const double *own = fields + block * POINTS;
        EACH_POINT {
            vec sum = v_set(0.0);
            for (int k = 0; k < sets * components; k++)
                sum += v_abs(v_load(own + (size_t)k * stride + v * LANES));
            v_store(work->importance + v * LANES, sum);
        }
        evaluate_functions(functions, blocks->xyz + 3 * block * POINTS, work->importance, blocks->cutoff);
        for (double *half = halves; half < halves + (size_t)sets * size * size; half += size * size) {
            vec set_bits = v_set(0.0);
            for (int c = 0; c < components; c++, own += stride)
                EACH_POINT set_bits = v_or(set_bits, work->potential[c][v] = v_load(own + v * LANES));
            if (!v_any(v_not(v_equal(set_bits, v_set(0.0))))) /* as for a distant atom's displacement */
                continue;
            if (components == 1)
                add_block(half, size, functions, work, 1);
            else if (components == 4)
                add_block(half, size, functions, work, 4);
            else if (components == 5)
                add_block(half, size, functions, work, 5);
            else
                add_block(half, size, functions, work, 6);
        }
    }
    leave_kernel_mode(saved);
    free_functions(functions), free(work);
    return has_memory ? ACII_XC_OK : acii_xc_fail(error, ACII_XC_NO_MEMORY, "out of memory.");
}

void ISA_NAME(acii_xc_orbitals_fill_matrices)(acii_xc_orbital_loops *loops)
{
    loops->matrices = matrices;
}
