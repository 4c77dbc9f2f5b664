/* Fits the user's rules to a program's Libxc. */
#ifndef ACII_XC_CATALOG_H
#define ACII_XC_CATALOG_H

#include "stand_in/rules.h"

/* Gives each rule its number, name and description. It stops the program if one cannot be kept. */
void acii_xc_fit_rules(const struct libxc *libxc);

/* The number of a defined functional, or -1. As in Libxc, case and a leading XC_ are ignored. */
int acii_xc_defined_number(const char *name);

#endif
