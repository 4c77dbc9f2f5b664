/* The basis functions that matter on one block of points, with the largest first. In that order, the
 * partners whose product with a function matters are a prefix of the list.
 */
#ifndef ACII_XC_FUNCTIONS_H
#define ACII_XC_FUNCTIONS_H

#include "acii_xc_orbitals.h"
#include "simd/sum.h"

enum {
    POINTS = ACII_XC_GRID_BLOCK,
    VECTORS = POINTS / LANES,
    PADDING = 4 /* functions that are zero follow the last, so that a tile may overhang */
};

#define EACH_POINT _Pragma("GCC unroll 2") for (int v = 0; v < VECTORS; v++)

/* Left to itself, the compiler would load a value again for each product that it enters. */
#if defined(__x86_64__) && (LANES == 2 || defined(__AVX__)) && (LANES < 8 || defined(__AVX512F__))
#define KEEP_IN_REGISTER(value) __asm__("" : "+v"(value))
#else
#define KEEP_IN_REGISTER(value) (void)(value)
#endif

typedef vec row[VECTORS];

struct functions {
    int count;
    int components; /* 1, 4 with the gradient, or 5 with the Laplacian too */
    int *indices;   /* in the basis */
    int *partners;  /* the length of that prefix */
    size_t stride;  /* in vectors, from one function's rows to the next's */
    vec *values;
    struct scratch *scratch;
};

/* Its value, then its derivatives, then any spare row. */
INLINE row *rows_of(const struct functions *functions, int place)
{
    return (row *)(functions->values + functions->stride * (size_t)place);
}

#define new_functions ISA_NAME(acii_xc_new_functions)
#define free_functions ISA_NAME(acii_xc_free_functions)
#define evaluate_functions ISA_NAME(acii_xc_evaluate_functions)
#define visit_functions ISA_NAME(acii_xc_visit_functions)
#define aligned_memory ISA_NAME(acii_xc_aligned_memory)

/* NULL if there is not enough memory. With `goes_higher`, visit_functions gives one more order. */
struct functions *new_functions(const acii_xc_basis *basis, int components, int spare_rows, int goes_higher);
void free_functions(struct functions *functions);

/* `importance` is as in acii_xc_orbital_loops, for this block. */
void evaluate_functions(struct functions *functions, const double *xyz, const double *importance,
                        double cutoff);

/* `higher` has the second derivatives xx, xy, xz, yy, yz and zz, and then the gradient of any Laplacian. */
typedef void function_visitor(void *context, int atom, int place, row *higher);

/* Calls `visit` for each function that was evaluated, one atom after another. */
void visit_functions(struct functions *functions, const double *xyz, function_visitor *visit, void *context);

/* For free(). */
void *aligned_memory(size_t count, size_t size);

#endif
