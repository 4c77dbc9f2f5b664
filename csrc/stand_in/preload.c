/* The way into a program that links Libxc as a shared library. LD_PRELOAD puts these functions in
 * front of Libxc's.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <link.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "stand_in/answers.h"
#include "stand_in/report.h"
#include "stand_in/rules.h"

struct copy {
    struct libxc libxc;
    void *image; /* where it is loaded */
    struct copy *next;
};

/* A place in the program that has called us. Finding its Libxc takes far longer than the call. */
struct site {
    const void *address;
    struct caller caller;
    struct site *next;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct copy *copies;
static struct site *sites;

static Dl_info image_at(const void *address)
{
    Dl_info found;
    return dladdr(address, &found) ? found : (Dl_info){.dli_fname = ""};
}

/* The function as the loaded library at `path` would find it without us, or NULL. */
static void *as_seen_from(const char *path, const char *name)
{
    void *library = *path ? dlopen(path, RTLD_LAZY | RTLD_NOLOAD) : NULL;
    void *function = library ? dlsym(library, name) : NULL;
    if (library)
        dlclose(library);
    return function && image_at(function).dli_fbase != image_at(&lock).dli_fbase ? function : NULL;
}

struct paths {
    size_t count;
    char **list;
};

static int add_path(struct dl_phdr_info *library, size_t size, void *argument)
{
    (void)size;
    struct paths *paths = argument;
    paths->list = acii_xc_or_stop(realloc(paths->list, (paths->count + 1) * sizeof *paths->list));
    paths->list[paths->count++] = acii_xc_or_stop(strdup(library->dlpi_name));
    return 0;
}

/* Python loads Libxc with local scope, where RTLD_NEXT does not see it. And after a tail call,
 * `caller` is not the library that links it. */
static void *find(const char *name, const char *caller)
{
    void *function = dlsym(RTLD_NEXT, name);
    if (function || (function = as_seen_from(caller, name)))
        return function;
    struct paths paths = {0};
    dl_iterate_phdr(add_path, &paths);
    for (size_t i = 0; i < paths.count; i++) {
        function = function ? function : as_seen_from(paths.list[i], name);
        free(paths.list[i]);
    }
    free(paths.list);
    return function;
}

static struct copy *copy_in(Dl_info image)
{
    struct copy *made = acii_xc_zeroed(1, sizeof *made);
    made->image = image.dli_fbase;
    /* It is never closed, so that its functions stay where they are. */
    void *library = dlopen(image.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
    if (!library)
        acii_xc_stop("Libxc, in %s, cannot be opened.", image.dli_fname);
#define LOOK_UP(result, name, parameters, arguments) made->libxc.name = (result(*) parameters)dlsym(library, #name);
    ANSWERED_FUNCTIONS(LOOK_UP)
    CALLED_FUNCTIONS(LOOK_UP)

    pthread_mutex_lock(&lock);
    struct copy *known = copies;
    while (known && known->image != made->image)
        known = known->next;
    if (known)
        free(made);
    else
        made->next = copies, known = copies = made;
    pthread_mutex_unlock(&lock);
    return known;
}

/* The loader has a lock of its own, so ours is never held while it is called. */
static struct caller caller_at(const void *address, const char *name)
{
    if (acii_xc_entered_libxc())
        return (struct caller){acii_xc_entered_libxc(), 1};
    pthread_mutex_lock(&lock);
    struct site *site = sites;
    while (site && site->address != address)
        site = site->next;
    pthread_mutex_unlock(&lock);
    if (site)
        return site->caller;

    const Dl_info from = image_at(address);
    void *function = find(name, from.dli_fname);
    dlerror();
    if (!function)
        acii_xc_stop("the program calls %s, and no Libxc that has it is loaded.", name);
    const Dl_info image = image_at(function);
    /* A program can enter Libxc unseen, through ctypes. A library of another name that holds Libxc
     * is itself the program. */
    const char *slash = strrchr(image.dli_fname, '/');
    const int is_libxc = from.dli_fbase == image.dli_fbase && !strncmp(slash ? slash + 1 : image.dli_fname, "libxc", 5);
    site = acii_xc_zeroed(1, sizeof *site);
    *site = (struct site){address, {&copy_in(image)->libxc, is_libxc}, NULL};
    pthread_mutex_lock(&lock);
    site->next = sites, sites = site;
    pthread_mutex_unlock(&lock);
    return site->caller;
}

#define DEFINE(result, name, parameters, arguments) \
    __attribute__((visibility("default"))) result name parameters \
    { \
        return acii_xc_answer_##name(caller_at(__builtin_return_address(0), #name) UNPACK arguments); \
    }
ANSWERED_FUNCTIONS(DEFINE)

/* Wheels put a hash behind the name, and libxcb is no relation. */
static int is_named_libxc(struct dl_phdr_info *library, size_t size, void *unused)
{
    (void)size, (void)unused;
    const char *slash = strrchr(library->dlpi_name, '/'), *name = slash ? slash + 1 : library->dlpi_name;
    return !strncmp(name, "libxc.", 6) || !strncmp(name, "libxc-", 6);
}

/* Every command of a job script has us preloaded, so only those that have Libxc speak. */
__attribute__((destructor)) static void finish(void)
{
    if (!copies && !dl_iterate_phdr(is_named_libxc, NULL))
        return;
    acii_xc_mark("loaded");
    acii_xc_warn_of_unused_requests();
}
