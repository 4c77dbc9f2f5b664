/* What the Yukawa files, which are compiled for each instruction set, give the dispatcher. */
#ifndef ACII_XC_YUKAWA_INTERNAL_H
#define ACII_XC_YUKAWA_INTERNAL_H

#include "acii_xc_yukawa.h"
#include "base/kernel.h"

typedef void loop_filler(acii_xc_yukawa_loops *loops);
DECLARE_FOR_EACH_ISA(loop_filler, acii_xc_yukawa_fill_streams);
DECLARE_FOR_EACH_ISA(loop_filler, acii_xc_yukawa_fill_expansion);

#endif
