#ifndef ACII_XC_FUNCTIONAL_H
#define ACII_XC_FUNCTIONAL_H

#include "block/driver.h"

struct term {
    const struct kernel *kernel;
    const struct spin_kernel *code;
    double weight;
    double parameters[MAX_PARAMETERS];
    double *uniforms;
};

struct acii_xc_functional {
    int spin;
    int isa;
    double threshold;
    double yukawa_alpha;
    int widths[VARIABLE_COUNT];
    int term_count;
    struct term *terms; /* no kernel stands twice */
    struct plan plans[MAX_ORDER + 1];
};

int acii_xc_find_parameter(const acii_xc_functional *functional, const char *key,
                           struct term **term, int *parameter, acii_xc_error *error);

/* Widens a set of inputs by another, unless they mean different things by y. */
int acii_xc_merge_inputs(int *widths, double *yukawa_alpha, const int *more_widths,
                         double more_alpha, acii_xc_error *error);

/* The components a point of an output, for inputs of these widths. */
int acii_xc_field_width(const int *widths, int field);

/* Returns 0 if memory ran out. The plan must be released either way. */
int acii_xc_make_plan(struct plan *plan, const acii_xc_functional *functional, int order);
void acii_xc_release_plan(struct plan *plan);

#endif
