/* Users' kernels, from the libraries that `acii-xc compile` leaves in its cache.
 * They are never unloaded, so their descriptors stay valid.
 */
#include "api/loader.h"

#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/names.h"
#include "base/cpu.h"
#include "base/error.h"

enum { LONGEST_NAME = 64, HASH_LENGTH = 16, LONGEST_PATH = 4096 };

/* Whose libraries are loaded, best first: this build's, then those that version 0.1 left. A C
 * program cannot rebuild them, and must keep running. */
static const char *const served_builds[] = {acii_xc_build_id, "4e18a5a916e5"};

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

static int library_path(const char *name, const char *build, int isa, char *path, size_t size,
                        acii_xc_error *error)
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
                                    build, acii_xc_isa_names[isa]);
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

int acii_xc_load_kernel(const char *name, int isa, struct found_kernel *found, acii_xc_error *error)
{
    const char *cause = "is not in the cache for this version and instruction set, or is damaged.";
    for (size_t b = 0; b < sizeof served_builds / sizeof *served_builds; b++) {
        char path[LONGEST_PATH];
        const int code = library_path(name, served_builds[b], isa, path, sizeof path, error);
        if (code)
            return code;
        if (!is_whole(path))
            continue;
        void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
        const struct kernel *const *kernel = library ? dlsym(library, "acii_xc_user_kernel") : NULL;
        if (kernel && acii_xc_is_named(*kernel, name, strlen(name))) {
            const pipeline_table *const *pipelines = dlsym(library, "acii_xc_user_pipelines");
            *found = (struct found_kernel){*kernel, pipelines ? *pipelines : NULL};
            return ACII_XC_OK;
        }
        if (library)
            dlclose(library);
        else
            cause = "cannot be loaded from the cache. Does its file system allow programs?";
    }
    return acii_xc_fail(error, ACII_XC_NOT_COMPILED,
                        "'%.90s' %s Run acii-xc compile on that name, or on its source.", name, cause);
}

int acii_xc_compiled_path(const char *name, char *path, size_t size, acii_xc_error *error)
{
    if (!name || !path)
        return acii_xc_fail(error, ACII_XC_BAD_ARGUMENT, "name or path is NULL.");
    int isa;
    const int code = acii_xc_choose_isa(&isa, error);
    return code ? code : library_path(name, acii_xc_build_id, isa, path, size, error);
}
