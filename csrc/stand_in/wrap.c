/* The way into a program that links Libxc statically. The linker's --wrap sends the program's calls
 * here, and gives Libxc's own functions the prefix __real_.
 */
#include "stand_in/answers.h"
#include "stand_in/rules.h"

/* They are weak because older versions of Libxc lack some. */
#define DECLARE_WRAPPED(result, name, parameters, arguments) __attribute__((weak)) result __real_##name parameters;
#define DECLARE(result, name, parameters, arguments) result name parameters;
ANSWERED_FUNCTIONS(DECLARE_WRAPPED)
CALLED_FUNCTIONS(DECLARE)

#define WRAPPED(result, name, parameters, arguments) .name = __real_##name,
#define PLAIN(result, name, parameters, arguments) .name = name,
static struct libxc linked = {ANSWERED_FUNCTIONS(WRAPPED) CALLED_FUNCTIONS(PLAIN)};

#define DEFINE(result, name, parameters, arguments) \
    result __wrap_##name parameters \
    { \
        const struct caller caller = {&linked, acii_xc_entered_libxc() != NULL}; \
        return acii_xc_answer_##name(caller UNPACK arguments); \
    }
ANSWERED_FUNCTIONS(DEFINE)

__attribute__((destructor)) static void finish(void)
{
    acii_xc_warn_of_unused_requests();
}
