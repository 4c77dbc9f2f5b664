#ifndef ACII_XC_LOADER_H
#define ACII_XC_LOADER_H

#include "base/kernel.h"

/* Written by the build. It changes with the generator and with the headers of generated code. */
extern const char acii_xc_build_id[];

/* Finds a user's NAME@HASH in the cache. */
int acii_xc_load_kernel(const char *name, int isa, const struct kernel **kernel,
                        acii_xc_error *error);

#endif
