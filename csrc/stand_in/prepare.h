/* Makes our functional when it is first evaluated. Some programs set up all of Libxc's, and use one. */
#ifndef ACII_XC_PREPARE_H
#define ACII_XC_PREPARE_H

#include <stdatomic.h>

#include "stand_in/adoption.h"

static inline int is_prepared(const struct adoption *own, const struct libxc_functional *p)
{
    const struct libxc_thresholds *thresholds = thresholds_of(p, own->major);
    return own->dens_threshold == thresholds->density && own->zeta_threshold == thresholds->zeta &&
           own->omega == p->omega;
}

/* For the parameters and thresholds that `p` has now. Several threads may call it at once. */
void acii_xc_prepare(const struct libxc_functional *p);

/* Says that our functional is running, and with which parameters. */
void acii_xc_announce(const struct libxc_functional *p);

#endif
