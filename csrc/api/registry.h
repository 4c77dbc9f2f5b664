#ifndef ACII_XC_REGISTRY_H
#define ACII_XC_REGISTRY_H

#include "base/kernel.h"

/* Written by the build, in order of name. */
extern const struct kernel *const acii_xc_shipped[];
extern const int acii_xc_shipped_count;

int acii_xc_find_kernel(const char *name, int isa, const struct kernel **kernel,
                        acii_xc_error *error);

#endif
