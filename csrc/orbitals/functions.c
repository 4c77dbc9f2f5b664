#include "orbitals/functions.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "simd/simd.h"
#include "simd/vector_math.h"

enum { CACHE_LINE = 64 };

/* The rows of a polynomial: its value and gradient, and from these places on its Laplacian, its second
 * derivatives and the gradient of its Laplacian. */
enum { LAPLACIAN = 4, SECOND = 5, THIRD = 11, POLYNOMIAL_ROWS = 14 };

/* A shell that reaches the block. Its radial part R has up to four rows: R, then R' = (dR/dr)/r,
 * then R'' and R''' likewise. */
struct candidate {
    const acii_xc_atom *atom;
    const acii_xc_shell *shell;
    row *radial;
    double size;
    int place; /* of its first function, or -1 if it is left out */
};

struct scratch {
    row offsets[3], squares, argument, importance, polynomial[POLYNOMIAL_ROWS], higher[POLYNOMIAL_ROWS - SECOND];
    const acii_xc_basis *basis;
    row *gaussians, *radial, *monomials;
    struct candidate *candidates, **sorted;
    double *sizes;
    int radial_rows, polynomial_rows, kept;
};

void *aligned_memory(size_t count, size_t size)
{
    return aligned_alloc(CACHE_LINE, (count * size / CACHE_LINE + 1) * CACHE_LINE);
}

INLINE int monomials_below(int degree)
{
    return degree * (degree + 1) * (degree + 2) / 6;
}

/* The place of x^a y^b z^c among the monomials of all degrees. */
INLINE int monomial(int a, int b, int c)
{
    return monomials_below(a + b + c) + (b + c) * (b + c + 1) / 2 + c;
}

struct functions *new_functions(const acii_xc_basis *basis, int components, int spare_rows, int goes_higher)
{
    size_t shells = 0;
    int exponents = 0, lmax = 0;
    for (const acii_xc_atom *atom = basis->atoms; atom < basis->atoms + basis->atom_count; atom++) {
        shells += (size_t)atom->shell_count;
        exponents = atom->exponent_count > exponents ? atom->exponent_count : exponents;
        for (int s = 0; s < atom->shell_count; s++)
            lmax = atom->shells[s].l > lmax ? atom->shells[s].l : lmax;
    }
    struct functions *functions = calloc(1, sizeof *functions);
    struct scratch *own = aligned_memory(1, sizeof *own);
    if (!functions || !own) {
        free(functions), free(own);
        return NULL;
    }
    const size_t room = (size_t)basis->function_count + PADDING;
    functions->components = components, functions->scratch = own;
    /* With one more cache line, the same points of many functions do not evict each other. */
    functions->stride = (size_t)(components + spare_rows) * VECTORS + CACHE_LINE / sizeof(vec);
    functions->values = aligned_memory(room * functions->stride, sizeof(vec));
    functions->indices = calloc(room, sizeof(int));
    functions->partners = calloc(room, sizeof(int));
    own->basis = basis;
    own->radial_rows = (components == 1 ? 1 : components - 2) + goes_higher;
    own->polynomial_rows = !goes_higher ? 0 : components == 5 ? POLYNOMIAL_ROWS : THIRD;
    own->gaussians = aligned_memory((size_t)exponents, sizeof(row));
    own->radial = aligned_memory(shells * (size_t)own->radial_rows, sizeof(row));
    own->monomials = aligned_memory((size_t)monomials_below(lmax + 1), sizeof(row));
    own->candidates = aligned_memory(shells, sizeof *own->candidates);
    own->sorted = aligned_memory(shells, sizeof *own->sorted);
    own->sizes = aligned_memory(room, sizeof(double));
    if (functions->values && functions->indices && functions->partners && own->gaussians &&
        own->radial && own->monomials && own->candidates && own->sorted && own->sizes)
        return functions;
    free_functions(functions);
    return NULL;
}

void free_functions(struct functions *functions)
{
    if (!functions)
        return;
    struct scratch *own = functions->scratch;
    free(own->gaussians), free(own->radial), free(own->monomials);
    free(own->candidates), free(own->sorted), free(own->sizes), free(own);
    free(functions->values), free(functions->indices), free(functions->partners), free(functions);
}

/* Finds the points' offsets from an atom and their squared lengths. Returns the least length. */
static double centre_on(struct scratch *own, const acii_xc_atom *atom, const double *xyz)
{
    vec least = v_set(INFINITY);
    EACH_POINT {
        vec square = v_set(0.0);
        UNROLLED for (int c = 0; c < 3; c++) {
            const vec offset = own->offsets[c][v] = v_load(xyz + c * POINTS + v * LANES) - atom->centre[c];
            square = v_fma(offset, offset, square);
        }
        own->squares[v] = square;
        least = v_min(least, square);
    }
    double result = least[0];
    for (int lane = 1; lane < LANES; lane++)
        result = least[lane] < result ? least[lane] : result;
    return sqrt(result);
}

/* Sets `to` to factor * `from`, or adds that to it. */
INLINE void accumulate(vec *restrict to, double factor, const vec *restrict from, int adds)
{
    if (adds)
        EACH_POINT to[v] = v_fma(v_set(factor), from[v], to[v]);
    else
        EACH_POINT to[v] = factor * from[v];
}

/* From the atom's first `count` Gaussians. Returns whether the shell has any of them. */
static int contract(const struct scratch *own, const struct candidate *candidate, int count)
{
    row *radial = candidate->radial;
    int terms = 0;
    for (int e = 0; e < count; e++) {
        double factor = candidate->shell->coefficients[e];
        if (factor == 0)
            continue;
        for (int k = 0; k < own->radial_rows; k++, factor *= -2 * candidate->atom->exponents[e])
            accumulate(radial[k], factor, own->gaussians[e], terms);
        terms++;
    }
    return terms;
}

/* An estimate of the weighted norm of a shell's functions and their gradients on the block. */
static double size_of(const struct scratch *own, const struct candidate *candidate)
{
    const int l = candidate->shell->l;
    row *radial = candidate->radial;
    vec sums = v_set(0.0);
    EACH_POINT {
        const vec r2 = own->squares[v], value = radial[0][v] * radial[0][v];
        vec square = value;
        if (own->radial_rows > 1)
            square = v_fma(r2 * radial[1][v], radial[1][v], square);
        if (l)
            square = v_fma(square, r2, (double)(l * l) * value);
        for (int k = 1; k < l; k++)
            square *= r2;
        sums = v_fma(square, own->importance[v], sums);
    }
    const double sum = v_sum(sums);
    /* A NaN must reach the result, and not be screened away. */
    return isnan(sum) ? INFINITY : sqrt(sum);
}

/* Returns their count. */
static int find_candidates(struct scratch *own, const double *xyz)
{
    const acii_xc_basis *basis = own->basis;
    int found = 0;
    for (const acii_xc_atom *atom = basis->atoms; atom < basis->atoms + basis->atom_count; atom++) {
        const double nearest = centre_on(own, atom, xyz);
        int count = 0;
        for (; count < atom->exponent_count && nearest < atom->reaches[count]; count++) {
            accumulate(own->argument, -atom->exponents[count], own->squares, 0);
            block_exp((double *)own->gaussians[count], (double *)own->argument, POINTS);
        }
        for (int s = 0; count && s < atom->shell_count; s++) {
            struct candidate *next = own->candidates + found;
            *next = (struct candidate){atom, atom->shells + s, own->radial + found * own->radial_rows, 0, -1};
            if (contract(own, next, count)) {
                next->size = size_of(own, next);
                own->sorted[found++] = next;
            }
        }
    }
    return found;
}

static int larger_first(const void *first, const void *second)
{
    const struct candidate *a = *(struct candidate *const *)first, *b = *(struct candidate *const *)second;
    return a->size != b->size ? (a->size < b->size ? 1 : -1) : (a > b) - (a < b);
}

static void give_places(struct functions *functions, int found, double cutoff, int is_relative)
{
    struct scratch *own = functions->scratch;
    qsort(own->sorted, (size_t)found, sizeof *own->sorted, larger_first);
    const double largest = found ? own->sorted[0]->size : 0;
    if (is_relative && largest < 1)
        cutoff *= largest * largest;
    int count = 0;
    for (int s = 0; s < found && own->sorted[s]->size * largest > cutoff; s++) {
        struct candidate *candidate = own->sorted[s];
        candidate->place = count;
        for (int m = 0; m < own->basis->polynomials[candidate->shell->l].count; m++, count++) {
            functions->indices[count] = candidate->shell->first_function + m;
            own->sizes[count] = candidate->size;
        }
    }
    functions->count = count;
    for (int place = 0, partners = count; place < count; place++) {
        while (partners > 1 && own->sizes[partners - 1] * own->sizes[place] <= cutoff)
            partners--;
        functions->partners[place] = partners;
    }
}

static void find_monomials(struct scratch *own, int degree)
{
    if (!degree)
        EACH_POINT own->monomials[0][v] = v_set(1.0);
    for (int a = degree; degree && a >= 0; a--)
        for (int b = degree - a; b >= 0; b--) {
            const int c = degree - a - b, axis = a ? 0 : b ? 1 : 2;
            const vec *lower = own->monomials[monomial(a - (axis == 0), b - (axis == 1), c - (axis == 2))];
            vec *own_row = own->monomials[monomial(a, b, c)];
            EACH_POINT own_row[v] = lower[v] * own->offsets[axis][v];
        }
}

/* Polynomial `m` of degree `l`, and its derivatives. */
static void find_polynomial(struct scratch *own, int l, int m, int components)
{
    const double *coefficient = own->basis->polynomials[l].coefficients + m * (l + 1) * (l + 2) / 2;
    int terms[POLYNOMIAL_ROWS] = {0};
#define ADD(k, factor, a, b, c) \
    if ((k) < components && (factor) != 0) \
    accumulate(own->polynomial[k], (factor) * *coefficient, own->monomials[monomial(a, b, c)], terms[k]++)
#define ADD_LAPLACIAN(k, factor, a, b, c) \
    ADD(k, (factor) * (a) * ((a) - 1), (a) - 2, b, c); \
    ADD(k, (factor) * (b) * ((b) - 1), a, (b) - 2, c); \
    ADD(k, (factor) * (c) * ((c) - 1), a, b, (c) - 2)
    for (int a = l; a >= 0; a--)
        for (int b = l - a, c = 0; b >= 0; b--, c++, coefficient++) {
            if (*coefficient == 0)
                continue;
            ADD(0, 1, a, b, c);
            ADD(1, a, a - 1, b, c);
            ADD(2, b, a, b - 1, c);
            ADD(3, c, a, b, c - 1);
            ADD_LAPLACIAN(LAPLACIAN, 1, a, b, c);
            if (components <= SECOND)
                continue;
            ADD(SECOND, a * (a - 1), a - 2, b, c);
            ADD(SECOND + 1, a * b, a - 1, b - 1, c);
            ADD(SECOND + 2, a * c, a - 1, b, c - 1);
            ADD(SECOND + 3, b * (b - 1), a, b - 2, c);
            ADD(SECOND + 4, b * c, a, b - 1, c - 1);
            ADD(SECOND + 5, c * (c - 1), a, b, c - 2);
            ADD_LAPLACIAN(THIRD, a, a - 1, b, c);
            ADD_LAPLACIAN(THIRD + 1, b, a, b - 1, c);
            ADD_LAPLACIAN(THIRD + 2, c, a, b, c - 1);
        }
#undef ADD
#undef ADD_LAPLACIAN
    for (int k = 0; k < components; k++)
        if (!terms[k])
            EACH_POINT own->polynomial[k][v] = v_set(0.0);
}

/* The Laplacian of R P is L P + R (Laplacian of P), where L = r^2 R'' + (2l + 3) R'. */
static void multiply(row *restrict to, const struct scratch *restrict own, row *restrict radial, int l, int components)
{
    const row *polynomial = own->polynomial;
    if (components == 1)
        EACH_POINT to[0][v] = radial[0][v] * polynomial[0][v];
    else
        EACH_POINT {
            const vec value = radial[0][v], slope = radial[1][v] * polynomial[0][v];
            to[0][v] = value * polynomial[0][v];
            UNROLLED for (int c = 0; c < 3; c++)
                to[1 + c][v] = v_fma(slope, own->offsets[c][v], value * polynomial[1 + c][v]);
        }
    if (components == 5)
        EACH_POINT {
            const vec factor = v_fma(radial[2][v], own->squares[v], (2.0 * l + 3) * radial[1][v]);
            to[LAPLACIAN][v] = v_fma(factor, polynomial[0][v], radial[0][v] * polynomial[LAPLACIAN][v]);
        }
}

/* d_a d_b (R P) = R P_ab + R' (x_a P_b + x_b P_a + delta_ab P) + R'' x_a x_b P */
static void multiply_higher(struct scratch *restrict own, row *restrict radial, int l)
{
    row *polynomial = own->polynomial, *x = own->offsets;
    EACH_POINT {
        const vec slope = radial[1][v], half = 0.5 * radial[2][v] * polynomial[0][v];
        vec with[3];
        UNROLLED for (int a = 0; a < 3; a++)
            with[a] = v_fma(half, x[a][v], slope * polynomial[1 + a][v]);
        int k = 0;
        UNROLLED for (int a = 0; a < 3; a++)
            UNROLLED for (int b = a; b < 3; b++, k++) {
                const vec sum = v_fma(x[a][v], with[b], v_fma(x[b][v], with[a], radial[0][v] * polynomial[SECOND + k][v]));
                own->higher[k][v] = a == b ? v_fma(slope, polynomial[0][v], sum) : sum;
            }
    }
    if (own->polynomial_rows > THIRD)
        EACH_POINT {
            const vec factor = radial[2][v] * own->squares[v] + (2.0 * l + 3) * radial[1][v];
            const vec its_slope = radial[3][v] * own->squares[v] + (2.0 * l + 5) * radial[2][v];
            const vec outward = its_slope * polynomial[0][v] + radial[1][v] * polynomial[LAPLACIAN][v];
            UNROLLED for (int a = 0; a < 3; a++)
                own->higher[THIRD - SECOND + a][v] =
                    outward * x[a][v] + factor * polynomial[1 + a][v] + radial[0][v] * polynomial[THIRD + a][v];
        }
}

/* Without `visit`, it writes each function's rows. The shells of one atom and one l share their polynomials. */
void visit_functions(struct functions *functions, const double *xyz, function_visitor *visit, void *context)
{
    struct scratch *own = functions->scratch;
    const struct candidate *kept = own->candidates;
    for (int first = 0, end = 0, degree = 0; first < own->kept; first = end) {
        const int l = kept[first].shell->l;
        while (end < own->kept && kept[end].atom == kept[first].atom && kept[end].shell->l == l)
            end++;
        if (!first || kept[first].atom != kept[first - 1].atom)
            centre_on(own, kept[first].atom, xyz), degree = 0;
        for (; degree <= l; degree++)
            find_monomials(own, degree);
        for (int m = 0; m < own->basis->polynomials[l].count; m++) {
            find_polynomial(own, l, m, visit ? own->polynomial_rows : functions->components);
            for (int s = first; s < end; s++) {
                if (!visit) {
                    multiply(rows_of(functions, kept[s].place + m), own, kept[s].radial, l, functions->components);
                    continue;
                }
                if (own->polynomial_rows)
                    multiply_higher(own, kept[s].radial, l);
                visit(context, (int)(kept[s].atom - own->basis->atoms), kept[s].place + m, own->higher);
            }
        }
    }
}

void evaluate_functions(struct functions *functions, const double *xyz, const double *importance,
                        double cutoff)
{
    struct scratch *own = functions->scratch;
    EACH_POINT own->importance[v] = importance ? v_load(importance + v * LANES) : v_set(1.0 / POINTS);
    int found = find_candidates(own, xyz);
    give_places(functions, found, cutoff, !importance);

    own->kept = 0;
    for (int s = 0; s < found; s++)
        if (own->candidates[s].place >= 0)
            own->candidates[own->kept++] = own->candidates[s];
    visit_functions(functions, xyz, NULL, NULL);
    memset(rows_of(functions, functions->count), 0, sizeof(vec) * functions->stride * PADDING);
}
