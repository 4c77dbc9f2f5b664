#ifndef ACII_XC_REGISTRY_H
#define ACII_XC_REGISTRY_H

#include "api/loader.h"

/* Written by the build, in order of name. */
extern const struct shipped_kernel *const acii_xc_shipped[];
extern const int acii_xc_shipped_count;

enum { MOST_PARTS = 8 };

/* A whole functional under its usual name, from python/acii_xc/_base/wholes.py. */
struct whole {
    const char *name;
    int is_hybrid;
    struct part {
        const char *kernel;
        double weight;
    } parts[MOST_PARTS]; /* they end at a null name */
};

/* Written by the build. It ends at a null name. */
extern const struct whole acii_xc_wholes[];

/* NULL if `name` is not that of a whole functional. */
const struct whole *acii_xc_find_whole(const char *name);

int acii_xc_find_kernel(const char *name, int isa, struct found_kernel *found, acii_xc_error *error);

/* NULL for a user's kernel. */
vector_routine *acii_xc_vector_routine(const struct kernel *kernel, int spin, int order, int isa);

#endif
