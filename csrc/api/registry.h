#ifndef ACII_XC_REGISTRY_H
#define ACII_XC_REGISTRY_H

#include "base/kernel.h"

/* Written by the build, in order of name. */
extern const struct kernel *const acii_xc_shipped[];
extern const int acii_xc_shipped_count;

/* Not tolower: that follows the host's locale. */
static inline char folded(char c)
{
    return c == '-' ? '_' : c >= 'A' && c <= 'Z' ? (char)(c - 'A' + 'a') : c;
}

/* Whether the first `length` characters of `text` are the kernel's name or an alias. */
int acii_xc_is_named(const struct kernel *kernel, const char *text, size_t length);

/* Changes with the generator and with these headers. A user's kernel is built for one of them. */
extern const char acii_xc_build_id[];

int acii_xc_find_kernel(const char *name, int isa, const struct kernel **kernel,
                        acii_xc_error *error);
int acii_xc_load_kernel(const char *name, int isa, const struct kernel **kernel,
                        acii_xc_error *error);

#endif
