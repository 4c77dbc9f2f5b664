#include "stand_in/catalog.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/names.h"
#include "stand_in/report.h"
#include "stand_in/text.h"

/* Programs hold a functional's title in a string of fixed length. */
enum { LONGEST_TITLE = 100 };

static int reads(const struct rule *rule, int variable)
{
    return rule->inputs >> variable & 1;
}

static int kind_of(const acii_xc_info *kernel)
{
    const char *kind = kernel->kind;
    return !strcmp(kind, "x") ? KIND_EXCHANGE : !strcmp(kind, "c") ? KIND_CORRELATION
         : !strcmp(kind, "k") ? KIND_KINETIC : KIND_BOTH;
}

/* The last place stays empty: Libxc's Fortran module looks one ahead, and aborts beyond the end. */
static void list_references(struct rule *rule)
{
    int count = 0;
    for (int t = 0; t < rule->term_count && count < LIBXC_REFERENCES - 1; t++) {
        const acii_xc_info *kernel = rule->terms[t].kernel;
        struct libxc_reference *reference = acii_xc_zeroed(1, sizeof *reference);
        const char *text = acii_xc_as_ascii(*kernel->reference ? kernel->reference : kernel->name);
        *reference = (struct libxc_reference){acii_xc_or_stop((void *)text), "", "", ""};
        rule->info.references[count++] = reference;
    }
}

/* A program can then set them as it sets Libxc's, whose names start with '_'. */
static void list_parameters(struct rule *rule)
{
    const size_t count = (size_t)rule->parameter_count;
    const char **names = acii_xc_zeroed(count, sizeof *names), **keys = acii_xc_zeroed(count, sizeof *keys);
    double *values = acii_xc_zeroed(count, sizeof *values);
    for (size_t i = 0; i < count; i++) {
        const struct rule_parameter *parameter = &rule->parameters[i];
        int alike = 0; /* some programs ignore case */
        for (size_t j = 0; j < count; j++)
            alike += j < i && acii_xc_is_same_name(parameter->name, rule->parameters[j].name);
        names[i] = acii_xc_or_stop(alike ? acii_xc_format("_%s_%d", parameter->name, alike + 1)
                                         : acii_xc_format("_%s", parameter->name));
        keys[i] = parameter->key;
        values[i] = parameter->value;
    }
    rule->info.parameters = (struct libxc_parameters){rule->parameter_count, names, keys, values, NULL};
}

static void describe(struct rule *rule)
{
    struct libxc_info *info = &rule->info;
    info->name = acii_xc_or_stop(acii_xc_format("acii-xc %.*s", LONGEST_TITLE, rule->sum));
    info->family = reads(rule, ACII_XC_TAU) || reads(rule, ACII_XC_LAPL) ? FAMILY_MGGA
                 : reads(rule, ACII_XC_SIGMA) ? FAMILY_GGA : FAMILY_LDA;
    info->kind = kind_of(rule->terms[0].kernel);
    for (int t = 1; t < rule->term_count; t++)
        if (kind_of(rule->terms[t].kernel) != info->kind)
            info->kind = KIND_BOTH;
    info->flags = FLAGS_TO_THIRD_ORDER | FLAG_3D | (reads(rule, ACII_XC_LAPL) ? FLAG_LAPLACIAN : 0);
    list_references(rule);
    list_parameters(rule);
}

static void fit_definition(struct rule *rule, const struct libxc *libxc)
{
    char *taken = libxc->xc_functional_get_name(rule->number);
    if (taken && rule->request->place >= 0)
        acii_xc_stop("the number %d is %s in this program's Libxc. Give --define another, or use "
                     "--replace.", rule->number, taken);
    if (taken) {
        acii_xc_say("warning: the number %d is %s in this program's Libxc, and stays so. Give %s "
                    "another with --define.", rule->number, taken, rule->name);
        rule->number = 0;
    } else if (libxc->xc_functional_get_number(rule->name) >= 0) {
        acii_xc_say("warning: Libxc has its own %s, so ours is named acii_xc_%d.", rule->name, rule->number);
        rule->name = acii_xc_or_stop(acii_xc_format("acii_xc_%d", rule->number));
    }
    free(taken);
}

/* Why `rule` cannot take the place of Libxc's functional, or NULL if it can. */
static const char *obstacle(const struct rule *rule, const struct libxc_info *theirs, int major)
{
    if (theirs->family > FAMILY_MGGA || theirs->flags & FLAG_VV10)
        return "the program adds exact exchange or nonlocal correlation to it";
    if (!(theirs->flags & FLAG_3D))
        return "it is not for three dimensions";
    if ((theirs->kind == KIND_KINETIC) != (rule->info.kind == KIND_KINETIC))
        return "only one of the two is a kinetic functional";
    if (reads(rule, ACII_XC_LAPL) && !(theirs->flags & FLAG_LAPLACIAN))
        return "the program need not pass it the Laplacian";
    if (reads(rule, ACII_XC_TAU) && (theirs->family < FAMILY_MGGA || (major >= 7 && !(theirs->flags & FLAG_TAU))))
        return "the program need not pass it the kinetic energy density";
    return rule->info.family > theirs->family ? "the program does not pass it the gradient" : NULL;
}

static void fit_replacement(struct rule *rule, const struct libxc *libxc)
{
    const int is_number = strlen(rule->name) < 10 && !rule->name[strspn(rule->name, "0123456789")];
    const int number = is_number ? atoi(rule->name) : libxc->xc_functional_get_number(rule->name);
    const char *name = number > 0 ? libxc->xc_functional_get_name(number) : NULL;
    struct libxc_functional theirs;
    if (!name || libxc->xc_func_init(&theirs, number, 1))
        acii_xc_stop("this program's Libxc has no functional '%s' to replace.", rule->name);
    const struct rule *rival = acii_xc_rule_for(number, 1 << REPLACED);
    if (rival && rival != rule)
        acii_xc_stop("%s is replaced twice.", name);
    const char *cause = obstacle(rule, theirs.info, libxc->major);
    if (cause)
        acii_xc_stop("%s cannot be replaced by %s: %s. Use --define.", name, rule->sum, cause);
    if (theirs.info->kind != rule->info.kind) {
        static const char *const kinds[] = {"exchange", "correlation", "exchange and correlation"};
        acii_xc_say("warning: %s is %s, but %s, which replaces it, is %s.", name,
                    kinds[theirs.info->kind], rule->sum, kinds[rule->info.kind]);
    }
    libxc->xc_func_end(&theirs);
    rule->number = number;
    rule->name = name;
    for (const struct counterpart *shared = acii_xc_counterparts; shared->name; shared++)
        if (shared->number == number)
            rule->counterpart = shared;
}

void acii_xc_fit_rules(const struct libxc *libxc)
{
    for (struct rule *rule = acii_xc_rules(); rule && rule->role != ACCELERATED; rule = rule->next) {
        if (!rule->info.name)
            describe(rule);
        if (rule->role == REPLACED)
            fit_replacement(rule, libxc);
        else if (rule->number)
            fit_definition(rule, libxc);
    }
}

int acii_xc_defined_number(const char *name)
{
    if (folded(name[0]) == 'x' && folded(name[1]) == 'c' && name[2] == '_')
        name += 3;
    for (const struct rule *rule = acii_xc_rules(); rule && rule->role == DEFINED; rule = rule->next) {
        char by_number[32];
        snprintf(by_number, sizeof by_number, "acii_xc_%d", rule->number);
        if (rule->number && (acii_xc_is_same_name(name, rule->name) || acii_xc_is_same_name(name, by_number)))
            return rule->number;
    }
    return -1;
}
