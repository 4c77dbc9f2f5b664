#ifndef ACII_XC_LOADER_H
#define ACII_XC_LOADER_H

#include "base/kernel.h"

/* Written by the build. It changes with the generator and with the headers of generated code, and
 * tells this build's libraries from those of others, which are loaded too. */
extern const char acii_xc_build_id[];

struct found_kernel {
    const struct kernel *kernel;
    const pipeline_table *pipelines;
};

/* Finds a user's NAME@HASH in the cache. */
int acii_xc_load_kernel(const char *name, int isa, struct found_kernel *found, acii_xc_error *error);

#endif
