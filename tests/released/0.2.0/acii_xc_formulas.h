/* The plain functions of maple/formulas/, with their gradients. */
#ifndef ACII_XC_FORMULAS_H
#define ACII_XC_FORMULAS_H

#include "acii_xc.h"

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#pragma GCC visibility push(default)
#endif

/* BEGIN DECLARATIONS */

/* `name` is "source.function". `arguments` has `count` rows of `points` numbers. `results` gets
 * one row more: the value, then the derivative by each argument. Nothing is screened. */
int acii_xc_evaluate_formula(const char *name, int count, size_t points, const double *arguments,
                             double *results, acii_xc_error *error);

/* END DECLARATIONS */

#if defined(__GNUC__)
#pragma GCC visibility pop
#endif

#ifdef __cplusplus
}
#endif

#endif
