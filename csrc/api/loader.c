/* Users' kernels, from the libraries that `acii-xc compile` leaves in its cache.
 * They are never unloaded, so their descriptors stay valid.
 */
#define _POSIX_C_SOURCE 200809L
#include "api/loader.h"

#include <dirent.h>
#include <dlfcn.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "api/interfaces.h"
#include "api/names.h"
#include "base/cpu.h"
#include "base/error.h"

enum { LONGEST_NAME = 64, HASH_LENGTH = 16, LONGEST_PATH = 4096 };

/* A list that only grows, so it needs no lock that a fork could leave held. */
static struct loaded {
    void *library;
    struct user_kernel read;
    struct loaded *next;
} *_Atomic all_loaded;

/* The name becomes a folder, so nothing but word@hex may pass. */
static int fold_name(const char *name, char *result, size_t size)
{
    if (strlen(name) >= size)
        return 0;
    for (size_t i = 0; i <= strlen(name); i++)
        result[i] = folded(name[i]);
    const size_t word = strspn(result, "abcdefghijklmnopqrstuvwxyz0123456789_");
    const char *hash = result + word + 1;
    return word && result[word] == '@' && strspn(hash, "0123456789abcdef") == HASH_LENGTH &&
           !hash[HASH_LENGTH];
}

static int library_path(const char *name, int isa, char *path, size_t size, acii_xc_error *error)
{
    static const char *const places[][2] = {
        {"ACII_XC_CACHE", ""}, {"XDG_CACHE_HOME", "/acii-xc"}, {"HOME", "/.cache/acii-xc"}};
    char folder[LONGEST_NAME + HASH_LENGTH + 2];
    if (!fold_name(name, folder, sizeof folder))
        return acii_xc_fail(error, ACII_XC_UNKNOWN_NAME,
                            "unknown functional '%.100s'. A compiled one is NAME@HASH, with all %d "
                            "digits of the hash.", name, HASH_LENGTH);
    for (size_t p = 0; p < sizeof places / sizeof *places; p++) {
        const char *root = getenv(places[p][0]);
        if (!root || !*root)
            continue;
        const int length = snprintf(path, size, "%s%s/%s/%s-%s.so", root, places[p][1], folder,
                                    acii_xc_build_id, acii_xc_isa_names[isa]);
        if (length < 0 || (size_t)length >= size)
            return acii_xc_fail(error, ACII_XC_BAD_ARGUMENT, "%s is too long.", places[p][0]);
        return ACII_XC_OK;
    }
    return acii_xc_fail(error, ACII_XC_BAD_ARGUMENT, "there is no cache. Set ACII_XC_CACHE.");
}

/* A library ends with the Adler-32 sum of the rest. Loading a damaged one could crash. */
static int is_whole(const char *path)
{
    enum { MODULUS = 65521, TRAILER = 4 };
    FILE *file = fopen(path, "rb");
    if (!file)
        return 0;
    const long size = fseek(file, 0, SEEK_END) ? 0 : ftell(file);
    rewind(file);
    unsigned char bytes[4096]; /* few enough that the sums cannot overflow */
    uint32_t low = 1, high = 0, stored = 0;
    long left = size - TRAILER;
    for (size_t got = 1; left > 0 && got; left -= (long)got) {
        got = fread(bytes, 1, (size_t)left < sizeof bytes ? (size_t)left : sizeof bytes, file);
        for (size_t i = 0; i < got; i++)
            high += low += bytes[i];
        low %= MODULUS, high %= MODULUS;
    }
    const int complete = size > TRAILER && fread(bytes, 1, TRAILER, file) == TRAILER;
    fclose(file);
    for (int i = 0; complete && i < TRAILER; i++)
        stored = stored << 8 | bytes[i];
    return complete && stored == (high << 16 | low);
}

/* A sum tells its terms apart by their addresses, so one library must always give the same. */
static const struct user_kernel *kept(void *library, const struct user_kernel *read)
{
    struct loaded *added = malloc(sizeof *added), *first = all_loaded;
    do {
        for (struct loaded *known = first; known; known = known->next)
            if (known->library == library)
                return free(added), &known->read;
        if (!added)
            return NULL;
        *added = (struct loaded){library, *read, first};
    } while (!atomic_compare_exchange_weak(&all_loaded, &first, added));
    return &added->read;
}

/* NULL if that library does not serve. It then sets `cause`, if it knows one. */
static const struct user_kernel *load(const char *path, const char *name, const char **cause)
{
    if (!is_whole(path))
        return NULL;
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library) {
        *cause = "cannot be loaded from the cache. Does its file system allow programs?";
        return NULL;
    }
    struct user_kernel read = {0};
    const enum reading outcome = acii_xc_read_interface(library, strrchr(path, '/') + 1, &read);
    if (outcome == READ && acii_xc_is_named(&read.kernel, name, strlen(name)))
        return kept(library, &read);
    if (outcome == IS_TOO_NEW)
        *cause = "was compiled by a later acii-xc, in a form that this one cannot read.";
    dlclose(library);
    return NULL;
}

/* Of the libraries for the same instruction set beside `own`, the newest that serves. */
static const struct user_kernel *load_another(const char *own, const char *name, const char **cause)
{
    const int folder_length = (int)(strrchr(own, '/') - own);
    const char *const ending = strrchr(own, '-');
    char path[LONGEST_PATH];
    snprintf(path, sizeof path, "%.*s", folder_length, own);
    DIR *folder = opendir(path);
    const struct user_kernel *best = NULL;
    time_t newest = 0;
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        const char *dash = strrchr(entry->d_name, '-');
        struct stat file;
        if (!dash || strcmp(dash, ending) ||
            snprintf(path, sizeof path, "%.*s/%s", folder_length, own, entry->d_name) >= LONGEST_PATH ||
            stat(path, &file) || (best && file.st_mtime <= newest))
            continue;
        const struct user_kernel *found = load(path, name, cause);
        if (found)
            best = found, newest = file.st_mtime;
    }
    if (folder)
        closedir(folder);
    return best;
}

/* This build's own library comes first, since it has today's corrections. A C program cannot make
 * one, and must keep running on what it has. */
int acii_xc_load_kernel(const char *name, int isa, struct found_kernel *found, acii_xc_error *error)
{
    char path[LONGEST_PATH];
    const int code = library_path(name, isa, path, sizeof path, error);
    if (code)
        return code;
    const char *cause = "is not in the cache for this instruction set, or is damaged.";
    const struct user_kernel *read = load(path, name, &cause);
    if (!read && !(read = load_another(path, name, &cause)))
        return acii_xc_fail(error, ACII_XC_NOT_COMPILED,
                            "'%.90s' %s Run acii-xc compile on that name, or on its source.", name, cause);
    *found = (struct found_kernel){&read->kernel, &read->pipelines};
    return ACII_XC_OK;
}

int acii_xc_compiled_path(const char *name, char *path, size_t size, acii_xc_error *error)
{
    if (!name || !path)
        return acii_xc_fail(error, ACII_XC_BAD_ARGUMENT, "name or path is NULL.");
    int isa;
    const int code = acii_xc_choose_isa(&isa, error);
    return code ? code : library_path(name, isa, path, size, error);
}
