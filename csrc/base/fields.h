/* The arrays of a call. The build writes these tables from python/acii_xc/_base/layout.py. */
#ifndef ACII_XC_FIELDS_H
#define ACII_XC_FIELDS_H

#include "base/kernel.h"

/* An output: zk, or the derivative by some variables. */
struct field {
    const char *name;
    int order;
    int variables[MAX_ORDER]; /* like ones are adjacent */
};

/* Those of acii_xc_outputs come first, in its order. Generated code knows them by their places. */
extern const struct field acii_xc_fields[FIELD_COUNT];
extern const char *const acii_xc_variable_names[VARIABLE_COUNT];

#endif
