/* What the stand-in tells the user, on stderr, and `acii-xc run`, through empty files in the folder
 * that ACII_XC_REPORT names. python/acii_xc/_stand_in/verdict.py reads those.
 */
#ifndef ACII_XC_REPORT_H
#define ACII_XC_REPORT_H

#include <stddef.h>

/* Prints a line, unless this process has printed the same one before. */
__attribute__((format(printf, 1, 2))) void acii_xc_say(const char *format, ...);

/* Ends the program, whose run would be of no use. Libxc has no way to return an error. */
__attribute__((format(printf, 1, 2), noreturn)) void acii_xc_stop(const char *format, ...);

/* Returns `memory`, or stops if it is NULL. */
void *acii_xc_or_stop(void *memory);
void *acii_xc_zeroed(size_t count, size_t size);

/* Leaves a file of that name. It returns whether `acii-xc run` is there to read it. */
int acii_xc_mark(const char *event);

/* Counts a point that got zeros. The first is described. */
void acii_xc_count_bad_point(const char *functional, const char *cause);

#endif
