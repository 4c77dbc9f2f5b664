/* Gaussian basis functions on a molecular grid: the densities that they make, and the matrices of
 * potentials. docs/architecture.md describes the method.
 *
 * A grid is a list of blocks of ACII_XC_GRID_BLOCK points that lie close together. Its coordinates
 * have the axes (block, 3, point). A field has the axes (component, block, point), and its components
 * are the first 1, 4, 5 or 6 of: the density, its gradient, tau and the Laplacian.
 */
#ifndef ACII_XC_ORBITALS_H
#define ACII_XC_ORBITALS_H

#include "acii_xc.h"

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif

/* BEGIN DECLARATIONS */

enum { ACII_XC_GRID_BLOCK = 128 };

/* A sum of an atom's Gaussians, times each of the polynomials of degree l. */
typedef struct acii_xc_shell {
    int l, first_function;
    const double *coefficients; /* one for each of the atom's exponents */
} acii_xc_shell;

typedef struct acii_xc_atom {
    double centre[3];
    int exponent_count, shell_count;
    const double *exponents;
    const double *reaches;       /* beyond which each Gaussian counts as zero; the longest first */
    const acii_xc_shell *shells; /* by rising l */
} acii_xc_atom;

typedef struct acii_xc_polynomials {
    int count;
    const double *coefficients; /* (polynomial, monomial), in the order xx, xy, xz, yy, yz, zz */
} acii_xc_polynomials;

typedef struct acii_xc_basis {
    int atom_count, function_count;
    const acii_xc_atom *atoms;
    const acii_xc_polynomials *polynomials; /* for each l */
} acii_xc_basis;

/* A symmetric density matrix, the orbitals that make it, or both. What is not given is NULL. */
typedef struct acii_xc_density_matrix {
    const double *matrix;
    int orbital_count;
    const double *orbitals; /* (function, orbital) */
    const double *occupations;
} acii_xc_density_matrix;

/* One thread's share of a grid: the blocks first, first + step and so on, below `count`. */
typedef struct acii_xc_blocks {
    size_t count, first, step;
    const double *xyz;
    int components;
    double cutoff; /* a product of two functions that is smaller than this on a block is left out */
} acii_xc_blocks;

typedef struct acii_xc_orbital_loops {
    /* Writes a field for each of `sets` density matrices. Unless `importance` is NULL, a product is
     * weighted by that number for each point before it is compared with the cutoff. */
    int (*densities)(const acii_xc_basis *basis, const acii_xc_blocks *blocks, int sets,
                     const acii_xc_density_matrix *matrices, const double *importance,
                     double *fields, acii_xc_error *error);
    /* The transpose of that. For each field it adds, to a square matrix H,
     * such values that H + transpose(H) is the derivative of sum(field * density) by the density
     * matrix. */
    int (*matrices)(const acii_xc_basis *basis, const acii_xc_blocks *blocks, int sets,
                    const double *fields, double *halves, acii_xc_error *error);
} acii_xc_orbital_loops;

/* The loops for the instruction set that ACII_XC_ISA names, or else for the best. */
int acii_xc_orbitals_choose_loops(acii_xc_orbital_loops *loops, acii_xc_error *error);

/* END DECLARATIONS */

#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
