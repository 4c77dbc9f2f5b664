/* Combinations of the basis functions on a block, by a matrix product. */
#ifndef ACII_XC_PRODUCTS_H
#define ACII_XC_PRODUCTS_H

#include "orbitals/functions.h"

/* A product keeps TILE combinations on STRIP vectors of points in registers. */
enum { TILE = 3, STRIP = 4 };

enum route {
    ORBITALS, /* a combination is an orbital, and is its own partner */
    TRIANGLE, /* it is a function's column of the density matrix down to the diagonal, times the functions */
    SQUARE    /* likewise with the whole column. The density's gradient then needs only its value */
};

struct product {
    enum route route;
    int count;            /* of combinations */
    int *lengths;         /* for each tile, how many functions it combines */
    double *coefficients; /* (tile, function, combination) */
};

INLINE int length_of(const struct functions *functions, enum route route, int first)
{
    const int partners = route == ORBITALS ? functions->count : functions->partners[first];
    return route == TRIANGLE && first + TILE < partners ? first + TILE : partners;
}

static inline void gather(struct product *product, const struct functions *functions,
                   const acii_xc_density_matrix *given, size_t size)
{
    const int *indices = functions->indices;
    double *tile = product->coefficients;
    for (int first = 0; first < product->count; first += TILE) {
        const int length = product->lengths[first / TILE] = length_of(functions, product->route, first);
        for (int k = first; k < first + TILE; k++) {
            double *to = tile + (k - first);
            int i = 0;
            if (k < product->count && product->route == ORBITALS) {
                for (; i < length; i++)
                    to[i * TILE] = given->orbitals[(size_t)indices[i] * (size_t)product->count + (size_t)k];
            } else if (k < product->count) {
                const double *from = given->matrix + (size_t)indices[k] * size;
                const int is_triangle = product->route == TRIANGLE, end = is_triangle && k < length ? k : length;
                for (const double factor = 1 + is_triangle; i < end; i++)
                    to[i * TILE] = factor * from[indices[i]];
                if (i < length)
                    to[i++ * TILE] = from[indices[k]];
            }
            for (; i < length; i++)
                to[i * TILE] = 0;
        }
        tile += length * TILE;
    }
}

/* One strip of all combinations. The strips that are combined stay in the first cache. */
static inline void combine(const struct product *product, const vec *from, size_t from_stride, vec *to,
                           size_t to_stride)
{
    const double *coefficient = product->coefficients;
    for (int first = 0; first < product->count; first += TILE) {
        const vec *values = from;
        vec sums[TILE][STRIP];
        UNROLLED for (int k = 0; k < TILE; k++)
            UNROLLED for (int v = 0; v < STRIP; v++)
                sums[k][v] = v_set(0.0);
        for (int i = product->lengths[first / TILE]; i > 0; i--, values += from_stride, coefficient += TILE)
            UNROLLED for (int v = 0; v < STRIP; v++) {
                vec value = values[v];
                KEEP_IN_REGISTER(value);
                UNROLLED for (int k = 0; k < TILE; k++)
                    sums[k][v] = v_fma(v_set(coefficient[k]), value, sums[k][v]);
            }
        UNROLLED for (int k = 0; k < TILE; k++, to += to_stride)
            UNROLLED for (int v = 0; v < STRIP; v++)
                to[v] = sums[k][v];
    }
}

#endif
