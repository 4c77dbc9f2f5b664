#define _GNU_SOURCE
#include "stand_in/text.h"

#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static locale_t plain_locale;

static void make_plain_locale(void)
{
    plain_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
}

/* Returns the locale to go back to. */
static locale_t use_plain_locale(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, make_plain_locale);
    return uselocale(plain_locale);
}

char *acii_xc_format_list(const char *format, va_list arguments)
{
    char *text;
    const locale_t before = use_plain_locale();
    const int length = vasprintf(&text, format, arguments);
    uselocale(before);
    return length < 0 ? NULL : text;
}

char *acii_xc_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = acii_xc_format_list(format, arguments);
    va_end(arguments);
    return text;
}

double acii_xc_read_number(const char *text, char **end)
{
    const locale_t before = use_plain_locale();
    const double value = strtod(text, end);
    uselocale(before);
    return value;
}

int acii_xc_digits_of(double value)
{
    char text[32];
    int digits = 15;
    for (; digits < 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return digits;
}

static char nearest_ascii(unsigned point)
{
    enum { FIRST_ACCENTED = 0xc0, FIRST_DASH = 0x2010, LAST_DASH = 0x2015 };
    static const char letters[] = "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYTsaaaaaaaceeeeiiiidnooooo/ouuuuyty"
                                  "AaAaAaCcCcCcCcDdDdEeEeEeEeEeGgGgGgGgHhHhIiIiIiIiIiIiJjKkkLlLlLlL"
                                  "lLlNnNnNnnNnOoOoOoOoRrRrRrSsSsSsSsTtTtTtUuUuUuUuUuUuWwYyYZzZzZzs";
    if (point < 0x80)
        return point < ' ' ? ' ' : (char)point;
    if (point - FIRST_ACCENTED < sizeof letters - 1)
        return letters[point - FIRST_ACCENTED];
    return point >= FIRST_DASH && point <= LAST_DASH ? '-' : '?';
}

char *acii_xc_as_ascii(const char *utf8)
{
    char *const ascii = malloc(strlen(utf8) + 1);
    if (!ascii)
        return NULL;
    char *to = ascii;
    for (const unsigned char *from = (const unsigned char *)utf8; *from;) {
        unsigned point = *from & (*from < 0x80 ? 0x7fu : *from < 0xe0 ? 0x1fu : 0xfu);
        while ((*++from & 0xc0) == 0x80)
            point = point << 6 | (*from & 0x3fu);
        *to++ = nearest_ascii(point);
    }
    *to = 0;
    return ascii;
}
