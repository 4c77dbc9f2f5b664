/* Kernels by name. Names ignore case, and '-' equals '_'. */
#include "api/registry.h"

#include <string.h>

#include "base/cpu.h"
#include "base/error.h"

static int has_word(const char *words, const char *text, size_t length)
{
    while (*words) {
        const size_t size = strcspn(words, " ");
        size_t same = 0;
        while (same < size && same < length && folded(words[same]) == folded(text[same]))
            same++;
        if (same == size && same == length)
            return 1;
        words += size + (words[size] == ' ');
    }
    return 0;
}

int acii_xc_is_named(const struct kernel *kernel, const char *text, size_t length)
{
    return has_word(kernel->info.name, text, length) || has_word(kernel->info.aliases, text, length);
}

/* Edit distance, on the first characters of each. */
static size_t distance(const char *a, const char *b)
{
    enum { LIMIT = 64 };
    size_t row[LIMIT + 1], length = 0;
    for (row[0] = 0; length < LIMIT && b[length]; length++)
        row[length + 1] = length + 1;
    for (size_t i = 0; i < LIMIT && a[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            const size_t replaced = diagonal + (folded(a[i]) != folded(b[j - 1]));
            const size_t gap = (row[j] < row[j - 1] ? row[j] : row[j - 1]) + 1;
            diagonal = row[j];
            row[j] = replaced < gap ? replaced : gap;
        }
    }
    return row[length];
}

int acii_xc_find_kernel(const char *name, int isa, const struct kernel **kernel,
                        acii_xc_error *error)
{
    if (strchr(name, '@'))
        return acii_xc_load_kernel(name, isa, kernel, error);
    for (int k = 0; k < acii_xc_shipped_count; k++) {
        *kernel = acii_xc_shipped[k];
        if (acii_xc_is_named(*kernel, name, strlen(name)))
            return ACII_XC_OK;
    }
    const char *nearest = acii_xc_shipped[0]->info.name;
    for (int k = 1; k < acii_xc_shipped_count; k++)
        if (distance(name, acii_xc_shipped[k]->info.name) < distance(name, nearest))
            nearest = acii_xc_shipped[k]->info.name;
    return acii_xc_fail(error, ACII_XC_UNKNOWN_NAME, "unknown functional '%.100s'. Did you mean '%s'?",
                        name, nearest);
}

int acii_xc_find_info(const char *name, const acii_xc_info **info, acii_xc_error *error)
{
    if (!name || !info)
        return acii_xc_fail(error, ACII_XC_BAD_ARGUMENT, "name or info is NULL.");
    const struct kernel *kernel;
    int isa;
    int code = acii_xc_choose_isa(&isa, error);
    if (!code)
        code = acii_xc_find_kernel(name, isa, &kernel, error);
    *info = code ? NULL : &kernel->info;
    return code;
}

int acii_xc_kernel_count(void)
{
    return acii_xc_shipped_count;
}

const acii_xc_info *acii_xc_kernel_info(int index)
{
    return index >= 0 && index < acii_xc_shipped_count ? &acii_xc_shipped[index]->info : NULL;
}
