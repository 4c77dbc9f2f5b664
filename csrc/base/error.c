#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

int acii_xc_fail(acii_xc_error *error, int code, const char *format, ...)
{
    if (error) {
        *error = (acii_xc_error){.code = code};
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(error->message, sizeof error->message, format, arguments);
        va_end(arguments);
    }
    return code;
}
