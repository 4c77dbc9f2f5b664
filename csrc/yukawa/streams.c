/* The Yukawa loops that pass once over their arrays. */
#include <math.h>
#include <string.h>

#include "base/float_mode.h"
#include "simd/simd.h"
#include "simd/vector_math.h"
#include "yukawa/loops.h"

#define FOUR_PI 12.566370614359172

/* Fields that one pass reads. More would crowd the cache. */
enum { STREAMS = 4 };

/* The body sees `i` and `lanes`. It is compiled twice, so that only the last vector is partial. */
#define EACH_VECTOR(count, ...)                                                                    \
    do {                                                                                           \
        const float_mode saved = enter_kernel_mode();                                              \
        size_t i = 0;                                                                              \
        for (const size_t lanes = LANES; i + LANES <= (count); i += LANES) {                       \
            __VA_ARGS__                                                                            \
        }                                                                                          \
        const size_t lanes = (count) - i;                                                          \
        if (lanes) {                                                                               \
            __VA_ARGS__                                                                            \
        }                                                                                          \
        leave_kernel_mode(saved);                                                                  \
    } while (0)

#define LOAD(array) load_lanes((array) + i, lanes)
#define STORE(array, value) store_lanes((array) + i, lanes, value)

INLINE vec load_lanes(const double *from, size_t lanes)
{
    if (lanes == LANES)
        return v_load(from);
    vec value = v_set(1.0);
    memcpy(&value, from, sizeof(double) * lanes);
    return value;
}

INLINE void store_lanes(double *to, size_t lanes, vec value)
{
    if (lanes == LANES)
        v_store(to, value);
    else
        memcpy(to, &value, sizeof(double) * lanes);
}

static void local_screening(size_t points, const double *density, double alpha, double *kappa,
                            double *scale)
{
    _Alignas(64) double block[BLOCK], inverse_root[BLOCK];
    for (size_t first = 0; first < points; first += BLOCK) {
        const size_t count = points - first < BLOCK ? points - first : BLOCK;
        for (size_t i = count; i < BLOCK; i++)
            block[i] = 1;
        memcpy(block, density + first, sizeof(double) * count);
        block_rcbrt(inverse_root, block, BLOCK);
        EACH_VECTOR(count, {
            const vec inverse = LOAD(inverse_root);
            STORE(kappa + first, alpha * LOAD(block) * inverse * inverse);
            STORE(scale + first, alpha * alpha / FOUR_PI * inverse);
        });
    }
}

/* x - node, kept off 0. This gap balances the error in a value with the rounding in its slope. */
INLINE vec from_node(vec x, double node)
{
    const double least = 1e-8 * node;
    const vec distance = x - node, gap = v_set(least);
    return v_select(v_less(v_abs(distance), gap), gap, distance);
}

static void node_product(size_t points, const double *x, int count, const double *nodes,
                         const double *poles, double *product, double *log_slope)
{
    EACH_VECTOR(points, {
        const vec here = LOAD(x);
        vec value = v_set(1.0);
        vec slope = v_set(0.0);
        for (int k = 0; k < count; k++) {
            const vec distance = from_node(here, nodes[k]);
            const vec from_pole = here + poles[k];
            const vec inverse = 1.0 / (distance * from_pole);
            value *= distance * distance * inverse;
            slope += (from_pole - distance) * inverse;
        }
        STORE(product, value);
        STORE(log_slope, slope);
    });
}

static void gather(size_t points, const double *x, int count, const double *nodes,
                   const double *scales, const double *fields, double *first, double *second)
{
    for (int start = 0; start < count; start += STREAMS) {
        const int end = count - start < STREAMS ? count : start + STREAMS;
        EACH_VECTOR(points, {
            const vec here = LOAD(x);
            vec sum = LOAD(first);
            vec steeper = LOAD(second);
            for (int k = start; k < end; k++) {
                const vec inverse = 1.0 / from_node(here, nodes[k]);
                const vec term = scales[k] * LOAD(fields + (size_t)k * points) * inverse;
                sum += term;
                steeper = v_fma(term, inverse, steeper);
            }
            STORE(first, sum);
            STORE(second, steeper);
        });
    }
}

static void scatter(size_t points, const double *x, int count, const double *nodes,
                    const double *scales, const double *values, int add, double *fields)
{
    for (int k = 0; k < count; k++, fields += points) {
        const double node = nodes[k], scale = scales[k];
        EACH_VECTOR(points, {
            const vec term = scale * LOAD(values) / from_node(LOAD(x), node);
            STORE(fields, add ? LOAD(fields) + term : term);
        });
    }
}

static void screen_waves(size_t count, double kappa, const double *g2, double reach,
                         const double *cosine, const double *sine, const double *from, int add,
                         double *to)
{
    const double left_at_reach = exp(-kappa * reach);
    EACH_VECTOR(count, {
        vec term = FOUR_PI * LOAD(from) / (LOAD(g2) + kappa * kappa);
        if (cosine)
            term *= 1.0 - left_at_reach * (LOAD(cosine) + kappa * LOAD(sine));
        STORE(to, add ? LOAD(to) + term : term);
    });
}

static void sweep(size_t count, size_t columns, const double *decay, int downwards, double *rows)
{
    for (size_t step = 0; step + 1 < count; step++) {
        const size_t lower = (downwards ? count - 2 - step : step) * columns;
        const double *from = rows + lower + (downwards ? columns : 0);
        double *to = rows + lower + (downwards ? 0 : columns);
        EACH_VECTOR(columns, STORE(to, v_fma(LOAD(decay + lower), LOAD(from), LOAD(to))););
    }
}

void ISA_NAME(acii_xc_yukawa_fill_streams)(acii_xc_yukawa_loops *loops)
{
    loops->local_screening = local_screening;
    loops->node_product = node_product;
    loops->gather = gather;
    loops->scatter = scatter;
    loops->screen_waves = screen_waves;
    loops->sweep = sweep;
}
