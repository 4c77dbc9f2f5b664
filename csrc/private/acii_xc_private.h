/* What the library exports for its own Python package and tests. This header is not installed with
 * the others, and any release may change it.
 */
#ifndef ACII_XC_PRIVATE_H
#define ACII_XC_PRIVATE_H

#include <stddef.h>

#pragma GCC visibility push(default)

/* BEGIN DECLARATIONS */

/* How many points have gone through pipelines in this process. */
size_t acii_xc_private_pipelined_points(void);

/* END DECLARATIONS */

#pragma GCC visibility pop

#endif
