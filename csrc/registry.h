#ifndef ACII_XC_REGISTRY_H
#define ACII_XC_REGISTRY_H

#include "kernel.h"

/* Written by the build, in order of name. */
extern const struct kernel *const acii_xc_shipped[];
extern const int acii_xc_shipped_count;

/* Whether the first `length` characters of `text` are the kernel's name or an alias. */
int acii_xc_is_named(const struct kernel *kernel, const char *text, size_t length);

int acii_xc_find_kernel(const char *name, const struct kernel **kernel, acii_xc_error *error);

#endif
