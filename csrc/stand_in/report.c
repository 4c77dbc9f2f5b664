#define _GNU_SOURCE
#include "stand_in/report.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "stand_in/text.h"

/* A program that scans a parameter would fill its log. */
enum { MOST_LINES = 200 };

static atomic_size_t bad_points;

/* In one write, so that the lines of threads and ranks do not mix. */
static void print(const char *kind, const char *message)
{
    const int saved = errno;
    char *line = acii_xc_format("acii-xc: %s%s\n", kind, message);
    while (line && write(STDERR_FILENO, line, strlen(line)) < 0 && errno == EINTR)
        continue;
    free(line);
    errno = saved;
}

void acii_xc_say(const char *format, ...)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    static char *said[MOST_LINES];
    va_list arguments;
    va_start(arguments, format);
    char *message = acii_xc_or_stop(acii_xc_format_list(format, arguments));
    va_end(arguments);

    pthread_mutex_lock(&lock);
    int line = 0;
    while (line < MOST_LINES && said[line] && strcmp(said[line], message))
        line++;
    if (line < MOST_LINES && !said[line]) {
        print("", said[line] = message);
        if (line == MOST_LINES - 1)
            print("", "further functionals and changes of parameters are not listed.");
    } else
        free(message);
    pthread_mutex_unlock(&lock);
}

void acii_xc_stop(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *message = acii_xc_format_list(format, arguments);
    va_end(arguments);
    print("error: ", message ? message : format);
    acii_xc_mark("stopped");
    /* The program's exit handlers might wait for the threads or ranks that are still at work. */
    fflush(stdout);
    _exit(EXIT_FAILURE);
}

void *acii_xc_or_stop(void *memory)
{
    if (!memory)
        acii_xc_stop("out of memory.");
    return memory;
}

void *acii_xc_zeroed(size_t count, size_t size)
{
    return acii_xc_or_stop(calloc(count ? count : 1, size));
}

int acii_xc_mark(const char *event)
{
    const char *folder = getenv("ACII_XC_REPORT");
    char *path = folder && *folder ? acii_xc_format("%s/%s", folder, event) : NULL;
    const int file = path ? open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600) : -1;
    free(path);
    return file >= 0 && !close(file);
}

void acii_xc_count_bad_point(const char *functional, const char *cause)
{
    if (atomic_fetch_add(&bad_points, 1))
        return;
    char *message = acii_xc_format("%s gives 0 at a point where %s.", functional, cause);
    print("warning: ", acii_xc_or_stop(message));
    free(message);
    acii_xc_mark("bad-points");
}

__attribute__((destructor)) static void total_bad_points(void)
{
    const size_t count = atomic_load(&bad_points);
    char *message = count > 1 ? acii_xc_format("%zu bad points were given 0 in all.", count) : NULL;
    if (message)
        print("warning: ", message);
    free(message);
}
