/* Elementary functions of one row of a block into another. `count` is a multiple of LANES. */
#ifndef ACII_XC_VECTOR_MATH_H
#define ACII_XC_VECTOR_MATH_H

#include "simd/simd.h"

#define block_rcbrt ISA_NAME(acii_xc_block_rcbrt)
#define block_log ISA_NAME(acii_xc_block_log)
#define block_log1p ISA_NAME(acii_xc_block_log1p)
#define block_exp ISA_NAME(acii_xc_block_exp)
#define block_expm1 ISA_NAME(acii_xc_block_expm1)

typedef void row_function(double *result, const double *argument, int count);

/* x^(-1/3), for positive normal x alone. */
row_function block_rcbrt;
/* For any argument. Subnormal arguments and results count as zero. */
row_function block_log, block_log1p, block_exp, block_expm1;

/* The same of one vector, with the same bits. It stays in a register, which shortens the wait. */
#define VECTOR(name) ISA_NAME(acii_xc_vector_##name)
typedef vec vector_function(vec x);
vector_function VECTOR(rcbrt), VECTOR(log), VECTOR(log1p), VECTOR(exp), VECTOR(expm1);

#endif
