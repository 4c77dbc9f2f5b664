/* What the files that are compiled for each instruction set give the dispatcher. */
#ifndef ACII_XC_ORBITAL_LOOPS_H
#define ACII_XC_ORBITAL_LOOPS_H

#include "acii_xc_orbitals.h"
#include "base/kernel.h"
#include "private/acii_xc_private.h"
#include "vv10/pairs.h"

typedef void orbital_filler(acii_xc_orbital_loops *loops);
DECLARE_FOR_EACH_ISA(orbital_filler, acii_xc_orbitals_fill_densities);
DECLARE_FOR_EACH_ISA(orbital_filler, acii_xc_orbitals_fill_matrices);
DECLARE_FOR_EACH_ISA(private_filler, acii_xc_fill_displacements);
DECLARE_FOR_EACH_ISA(private_filler, acii_xc_fill_rotations);
DECLARE_FOR_EACH_ISA(private_filler, acii_xc_fill_partition);

#endif
