#ifndef ACII_XC_EVALUATE_H
#define ACII_XC_EVALUATE_H

#include "stand_in/libxc.h"

/* What Libxc of that major version is to call for an adopted functional. */
union libxc_evaluator acii_xc_evaluator(int major, int rung);

#endif
