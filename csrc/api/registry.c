/* Finding a kernel, shipped or a user's, by its name. */
#include "api/registry.h"

#include <string.h>

#include "api/loader.h"
#include "api/names.h"
#include "base/cpu.h"
#include "base/error.h"

const struct whole *acii_xc_find_whole(const char *name)
{
    for (const struct whole *whole = acii_xc_wholes; whole->name; whole++)
        if (acii_xc_has_word(whole->name, name, strlen(name)))
            return whole;
    return NULL;
}

static const char *nearer(const char *name, const char *best, const char *other)
{
    return acii_xc_name_distance(name, other) < acii_xc_name_distance(name, best) ? other : best;
}

int acii_xc_find_kernel(const char *name, int isa, struct found_kernel *found, acii_xc_error *error)
{
    if (strchr(name, '@'))
        return acii_xc_load_kernel(name, isa, found, error);
    for (int k = 0; k < acii_xc_shipped_count; k++) {
        *found = (struct found_kernel){&acii_xc_shipped[k]->kernel, acii_xc_shipped[k]->pipelines};
        if (acii_xc_is_named(found->kernel, name, strlen(name)))
            return ACII_XC_OK;
    }
    if (acii_xc_find_whole(name))
        return acii_xc_fail(error, ACII_XC_UNKNOWN_NAME, "%s is a sum of kernels, and not one kernel.", name);
    const char *nearest = acii_xc_shipped[0]->kernel.info.name;
    for (int k = 1; k < acii_xc_shipped_count; k++)
        nearest = nearer(name, nearest, acii_xc_shipped[k]->kernel.info.name);
    for (const struct whole *whole = acii_xc_wholes; whole->name; whole++)
        nearest = nearer(name, nearest, whole->name);
    /* B3LYP5 is no misspelling of B3LYP, nor gga_x_b86 of gga_x_b88. */
    const char *digits = name + strcspn(name, "0123456789");
    if (acii_xc_name_distance(name, nearest) < 2 && !acii_xc_find_whole(nearest) && !*digits)
        return acii_xc_fail(error, ACII_XC_UNKNOWN_NAME, "unknown functional '%.100s'. Did you mean '%s'?",
                            name, nearest);
    return acii_xc_fail(error, ACII_XC_UNKNOWN_NAME,
                        "unknown functional '%.100s'. The nearest of ours is '%s', which may be another.", name, nearest);
}

vector_routine *acii_xc_vector_routine(const struct kernel *kernel, int spin, int order, int isa)
{
    if (strchr(kernel->info.name, '@'))
        return NULL;
    vector_routine *const *built = ((const struct shipped_kernel *)kernel)->of_one_vector[spin - 1][order];
    return built[isa] ? built[isa] : built[ISA_PORTABLE];
}

int acii_xc_find_info(const char *name, const acii_xc_info **info, acii_xc_error *error)
{
    if (!name || !info)
        return acii_xc_fail(error, ACII_XC_BAD_ARGUMENT, "name or info is NULL.");
    struct found_kernel found;
    int isa;
    int code = acii_xc_choose_isa(&isa, error);
    if (!code)
        code = acii_xc_find_kernel(name, isa, &found, error);
    *info = code ? NULL : &found.kernel->info;
    return code;
}

int acii_xc_kernel_count(void)
{
    return acii_xc_shipped_count;
}

const acii_xc_info *acii_xc_kernel_info(int index)
{
    return index >= 0 && index < acii_xc_shipped_count ? &acii_xc_shipped[index]->kernel.info : NULL;
}

const char *acii_xc_version(void)
{
    return ACII_XC_VERSION;
}
