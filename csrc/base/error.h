#ifndef ACII_XC_ERROR_H
#define ACII_XC_ERROR_H

#include "acii_xc.h"

/* Fills in `error` unless it is NULL, and returns `code`. */
__attribute__((format(printf, 3, 4))) int acii_xc_fail(acii_xc_error *error, int code,
                                                       const char *format, ...);

#endif
