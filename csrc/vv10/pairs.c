/* The double sums of VV10 over a grid. For two points at a distance R, with g = omega R^2 + kappa of
 * the one and g' of the other,
 *
 *     P = 1/(g g' (g + g')),    D = -dP/dg = P^2 g' (2g + g').
 *
 * For the potential, a point's sums are those of q' P, q' D and q' D R^2, over all points and itself.
 * For the response they are the changes of those, and for forces the gradient of the first times q.
 * A pair shares its division, so each is visited once and adds to both of its points.
 */
#include "vv10/pairs.h"

#include "base/float_mode.h"
#include "simd/simd.h"
#include "simd/sum.h"

enum { X, Q = 3, OMEGA, KAPPA, CHANGE_OF = 3, ROWS = 9 };
enum {
    POTENTIAL = ACII_XC_PRIVATE_VV10_POTENTIAL,
    FORCES = ACII_XC_PRIVATE_VV10_FORCES,
    RESPONSE = ACII_XC_PRIVATE_VV10_RESPONSE
};

/* A tile of points stays in the cache while all earlier ones pass it, HELD at a time. */
enum { TILE = 1024, HELD = LANES == 8 ? 2 : 1 };

INLINE void add_moments(vec sums[3], vec of_p, vec of_d, vec square)
{
    sums[0] += of_p, sums[1] += of_d, sums[2] = v_fma(of_d, square, sums[2]);
}

INLINE void add_pair(const vec a[ROWS], const vec b[ROWS], vec on_a[3], vec on_b[3], const int job)
{
    const vec apart[3] = {a[X] - b[X], a[X + 1] - b[X + 1], a[X + 2] - b[X + 2]};
    const vec square = v_fma(apart[0], apart[0], v_fma(apart[1], apart[1], apart[2] * apart[2]));
    const vec ga = v_fma(a[OMEGA], square, a[KAPPA]), gb = v_fma(b[OMEGA], square, b[KAPPA]);
    const vec sum = ga + gb, product = ga * gb, p = 1.0 / (product * sum);
    const vec ratio_a = p * v_fma(gb, sum, product), ratio_b = p * v_fma(ga, sum, product); /* D/P */
    const vec from_b = b[Q] * p, from_a = a[Q] * p;
    if (job == POTENTIAL) {
        add_moments(on_a, from_b, from_b * ratio_a, square);
        add_moments(on_b, from_a, from_a * ratio_b, square);
    } else if (job == FORCES) {
        const vec slope = 2.0 * a[Q] * from_b * v_fma(ratio_a, a[OMEGA], ratio_b * b[OMEGA]);
        UNROLLED for (int c = 0; c < 3; c++)
            on_a[c] = v_fnma(slope, apart[c], on_a[c]), on_b[c] = v_fma(slope, apart[c], on_b[c]);
    } else {
        const vec da = v_fma(a[CHANGE_OF + OMEGA], square, a[CHANGE_OF + KAPPA]);
        const vec db = v_fma(b[CHANGE_OF + OMEGA], square, b[CHANGE_OF + KAPPA]);
        const vec fall = v_fma(ratio_a, da, ratio_b * db), twice = p + p; /* -dP/P */
        const vec by_b = v_fnma(from_b, fall, b[CHANGE_OF + Q] * p), by_a = v_fnma(from_a, fall, a[CHANGE_OF + Q] * p);
        const vec of_ratio_a = v_fnma(ratio_a, fall, twice * v_fma(gb, da, sum * db));
        const vec of_ratio_b = v_fnma(ratio_b, fall, twice * v_fma(ga, db, sum * da));
        add_moments(on_a, by_b, v_fma(by_b, ratio_a, from_b * of_ratio_a), square);
        add_moments(on_b, by_a, v_fma(by_a, ratio_b, from_a * of_ratio_b), square);
    }
}

/* Within its own tile a point meets each other one twice, and so adds only to its own sums. */
INLINE void pass_tile(size_t point, size_t start, size_t end, size_t count, const double *restrict points,
                      double *restrict sums, const int job, const int adds_to_tile)
{
    const int rows = job == RESPONSE ? ROWS : ROWS - CHANGE_OF;
    vec held[HELD][ROWS], on_held[HELD][3];
    UNROLLED for (int h = 0; h < HELD; h++) {
        _Pragma("GCC unroll 9") for (int r = 0; r < ROWS; r++)
            held[h][r] = v_set(r < rows ? points[r * count + point + h] : 0);
        on_held[h][0] = on_held[h][1] = on_held[h][2] = v_set(0.0);
    }
    for (size_t j = start; j < end; j += LANES) {
        vec others[ROWS], on_others[3];
        _Pragma("GCC unroll 9") for (int r = 0; r < ROWS; r++)
            others[r] = r < rows ? v_load(points + r * count + j) : v_set(0.0);
        UNROLLED for (int k = 0; k < 3; k++)
            on_others[k] = v_load(sums + k * count + j);
        UNROLLED for (int h = 0; h < HELD; h++)
            add_pair(held[h], others, on_held[h], on_others, job);
        if (adds_to_tile)
            UNROLLED for (int k = 0; k < 3; k++)
                v_store(sums + k * count + j, on_others[k]);
    }
    UNROLLED for (int h = 0; h < HELD; h++)
        UNROLLED for (int k = 0; k < 3; k++)
            sums[k * count + point + h] += v_sum(on_held[h][k]);
}

INLINE void add_tile(size_t start, size_t count, const double *points, double *sums, const int job)
{
    const size_t end = start + TILE < count ? start + TILE : count;
    for (size_t point = 0; point < start; point += HELD)
        pass_tile(point, start, end, count, points, sums, job, 1);
    for (size_t point = start; point < end; point += HELD)
        pass_tile(point, start, end, count, points, sums, job, 0);
}

static void vv10(int job, size_t count, size_t first, size_t step, const double *points, double *sums)
{
    const float_mode saved = enter_kernel_mode();
    for (size_t start = first * TILE; start < count; start += step * TILE) {
        if (job == POTENTIAL)
            add_tile(start, count, points, sums, POTENTIAL);
        else if (job == FORCES)
            add_tile(start, count, points, sums, FORCES);
        else
            add_tile(start, count, points, sums, RESPONSE);
    }
    leave_kernel_mode(saved);
}

void ISA_NAME(acii_xc_fill_vv10)(acii_xc_private_loops *loops)
{
    loops->vv10 = vv10;
}
