/* What the generated code of maple/formulas/ defines. Argument i is in row i. */
#ifndef ACII_XC_FORMULA_H
#define ACII_XC_FORMULA_H

#include "base/kernel.h"

struct formula {
    const char *name;
    int argument_count;
    struct variant variant;
};

/* Written by the build: for each source, its formulas. Both levels end with a null. */
extern const struct formula *const acii_xc_formula_sources[];

#endif
