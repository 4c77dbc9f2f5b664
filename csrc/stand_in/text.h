/* Text for messages and for programs' logs. It ignores the locale that a program has set. */
#ifndef ACII_XC_TEXT_H
#define ACII_XC_TEXT_H

#include <stdarg.h>

/* These return text that the caller frees, or NULL if memory ran out. */
__attribute__((format(printf, 1, 2))) char *acii_xc_format(const char *format, ...);
__attribute__((format(printf, 1, 0))) char *acii_xc_format_list(const char *format, va_list arguments);
/* Some logs take nothing else. Accents are dropped. */
char *acii_xc_as_ascii(const char *utf8);

double acii_xc_read_number(const char *text, char **end);
/* The precision at which %.*g writes `value` exactly, with no needless digits. */
int acii_xc_digits_of(double value);

#endif
