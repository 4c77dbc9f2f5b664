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

enum { X, LENGTH = 3, Q, OMEGA, KAPPA, CHANGE_OF = 3, ROWS = 10 };
enum {
    POTENTIAL = ACII_XC_PRIVATE_VV10_POTENTIAL,
    FORCES = ACII_XC_PRIVATE_VV10_FORCES,
    RESPONSE = ACII_XC_PRIVATE_VV10_RESPONSE
};

/* A tile of points stays in the cache while all earlier ones pass it, HELD at a time. */
enum { TILE = 1024, HELD = LANES == 8 ? 2 : 1 };

/* The held point `a` has -2 times its position, so that R^2 = a^2 + b^2 - 2 a.b takes four steps. */
INLINE void add_pair(const vec a[ROWS], const vec b[ROWS], vec on_a[3], vec on_b[3], const int job)
{
    vec square = a[LENGTH] + b[LENGTH];
    UNROLLED for (int c = 0; c < 3; c++)
        square = v_fma(a[X + c], b[X + c], square);
    const vec ga = v_fma(a[OMEGA], square, a[KAPPA]), gb = v_fma(b[OMEGA], square, b[KAPPA]);
    const vec sum = ga + gb, product = ga * gb, p = 1.0 / (product * sum), p2 = p * p;
    const vec rise_a = v_fma(gb, sum, product), rise_b = v_fma(ga, sum, product); /* D/P^2 */
    if (job == FORCES) {
        const vec slope = a[Q] * b[Q] * p2 * v_fma(rise_a, a[OMEGA], rise_b * b[OMEGA]);
        UNROLLED for (int c = 0; c < 3; c++) {
            const vec twice_apart = v_fma(v_set(2.0), b[X + c], a[X + c]);
            on_a[c] = v_fma(slope, twice_apart, on_a[c]), on_b[c] = v_fnma(slope, twice_apart, on_b[c]);
        }
        return;
    }
    vec qa = a[Q], qb = b[Q], da = qb * p2 * rise_a, db = qa * p2 * rise_b;
    if (job == RESPONSE) {
        const vec of_ga = v_fma(a[CHANGE_OF + OMEGA], square, a[CHANGE_OF + KAPPA]);
        const vec of_gb = v_fma(b[CHANGE_OF + OMEGA], square, b[CHANGE_OF + KAPPA]);
        const vec fall = p * v_fma(rise_a, of_ga, rise_b * of_gb); /* -dP/P */
        qa = v_fnma(a[Q], fall, a[CHANGE_OF + Q]), qb = v_fnma(b[Q], fall, b[CHANGE_OF + Q]);
        da = p2 * v_fma(v_fnma(b[Q], fall, qb), rise_a, 2.0 * b[Q] * v_fma(gb, of_ga, sum * of_gb));
        db = p2 * v_fma(v_fnma(a[Q], fall, qa), rise_b, 2.0 * a[Q] * v_fma(ga, of_gb, sum * of_ga));
    }
    on_a[0] = v_fma(qb, p, on_a[0]), on_a[1] += da, on_a[2] = v_fma(da, square, on_a[2]);
    on_b[0] = v_fma(qa, p, on_b[0]), on_b[1] += db, on_b[2] = v_fma(db, square, on_b[2]);
}

/* Within its own tile a point meets each other one twice, and so adds only to its own sums. */
INLINE void pass_tile(size_t point, size_t start, size_t end, size_t count, const double *restrict points,
                      double *restrict sums, const int job, const int adds_to_tile)
{
    const int rows = job == RESPONSE ? ROWS : ROWS - CHANGE_OF;
    vec held[HELD][ROWS], on_held[HELD][3];
    UNROLLED for (int h = 0; h < HELD; h++) {
        _Pragma("GCC unroll 10") for (int r = 0; r < ROWS; r++)
            held[h][r] = v_set(r < rows ? (r < LENGTH ? -2 : 1) * points[r * count + point + h] : 0);
        on_held[h][0] = on_held[h][1] = on_held[h][2] = v_set(0.0);
    }
    for (size_t j = start; j < end; j += LANES) {
        vec others[ROWS], on_others[3];
        _Pragma("GCC unroll 10") for (int r = 0; r < ROWS; r++)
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
