#ifndef ACII_XC_ADOPT_H
#define ACII_XC_ADOPT_H

#include "stand_in/rules.h"

/* Takes over a functional that `libxc` has just set up. For a defined rule, that is the plain one
 * of the rule's family. */
void acii_xc_adopt(struct libxc_functional *p, const struct rule *rule, const struct libxc *libxc);

#endif
