/* The hot loops behind the Yukawa ingredients. docs/architecture.md describes the method.
 * Functions that return a code can fail only as `error` says. `x` is always kappa^2.
 */
#ifndef ACII_XC_YUKAWA_H
#define ACII_XC_YUKAWA_H

#include "acii_xc.h"

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif

/* BEGIN DECLARATIONS */

enum { ACII_XC_YUKAWA_MAX_L = 7, ACII_XC_YUKAWA_COLUMN_STEP = 16 };

/* Functions f_lm(r) Y_lm about each atom, tabulated at r = core sinh(step (knot - 1)).
 * An atom's table has the axes (knot, lm, column), and those of the atoms follow each other.
 * Y_lm is real and has Racah's norm, in the order l = 0 .. lmax, m = -l .. l. */
typedef struct acii_xc_yukawa_expansion {
    int atoms;
    const double *centres; /* (atom, 3) */
    const int *lmax;       /* for each atom */
    int knots;
    double core, step;
    int columns; /* 1, or a multiple of ACII_XC_YUKAWA_COLUMN_STEP */
} acii_xc_yukawa_expansion;

typedef struct acii_xc_yukawa_loops {
    /* kappa = alpha density^(1/3) and scale = y/u, for densities that are positive and normal. */
    void (*local_screening)(size_t points, const double *density, double alpha, double *kappa,
                            double *scale);
    /* product = prod_k (x - nodes[k])/(x + poles[k]), and the derivative of its logarithm. */
    void (*node_product)(size_t points, const double *x, int count, const double *nodes,
                         const double *poles, double *product, double *log_slope);
    /* first += sum_k scales[k] fields[k]/(x - nodes[k]), and second likewise with the square. */
    void (*gather)(size_t points, const double *x, int count, const double *nodes,
                   const double *scales, const double *fields, double *first, double *second);
    /* fields[k] = scales[k] values/(x - nodes[k]), or += if `add`. */
    void (*scatter)(size_t points, const double *x, int count, const double *nodes,
                    const double *scales, const double *values, int add, double *fields);
    /* to = 4 pi from/(g2 + kappa^2), or += if `add`. Unless `cosine` is NULL, the interaction
     * ends at `reach`, and cosine = cos(g reach), sine = sin(g reach)/g. */
    void (*screen_waves)(size_t count, double kappa, const double *g2, double reach,
                         const double *cosine, const double *sine, const double *from, int add,
                         double *to);
    /* rows[i + 1] += decay[i] rows[i], upwards; or rows[i] += decay[i] rows[i + 1], downwards. */
    void (*sweep)(size_t count, size_t columns, const double *decay, int downwards, double *rows);
    /* values[column * stride + point] = the sum of the expansion at xyz[point]. If `transposed`,
     * `tables` is instead increased by the transpose of that map, applied to `values`. */
    int (*expand)(const acii_xc_yukawa_expansion *expansion, double *tables, size_t points,
                  const double *xyz, double *values, size_t stride, int transposed,
                  acii_xc_error *error);
} acii_xc_yukawa_loops;

/* The loops for the instruction set that ACII_XC_ISA names, or else for the best. */
int acii_xc_yukawa_choose_loops(acii_xc_yukawa_loops *loops, acii_xc_error *error);

/* As `expand`, with just the `count` atoms that `chosen` lists in rising order. */
int acii_xc_yukawa_expand_atoms(const acii_xc_yukawa_expansion *expansion, int count,
                                const int *chosen, double *tables, size_t points, const double *xyz,
                                double *values, size_t stride, int transposed, acii_xc_error *error);

/* END DECLARATIONS */

#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
