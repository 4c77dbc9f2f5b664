#define _GNU_SOURCE
#include "stand_in/answers.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "stand_in/adopt.h"
#include "stand_in/catalog.h"
#include "stand_in/report.h"
#include "stand_in/version.h"

/* A thread's way into Libxc. */
struct visit {
    struct libxc *libxc;
    const struct libxc_functional *being_set_up;
    int accelerates_parts; /* of that functional */
};

static _Thread_local struct visit visit;

struct libxc *acii_xc_entered_libxc(void)
{
    return visit.libxc;
}

/* Returns what `visit` must be set back to. */
static struct visit enter(struct caller caller)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    const struct visit before = visit;
    visit.libxc = caller.libxc;
    if (caller.is_libxc || caller.libxc->is_checked)
        return before;
    pthread_mutex_lock(&lock);
    if (!caller.libxc->is_checked) {
        acii_xc_mark("reached");
        acii_xc_check_version(caller.libxc);
        acii_xc_fit_rules(caller.libxc);
        caller.libxc->is_checked = 1;
    }
    pthread_mutex_unlock(&lock);
    return before;
}

/* `flags` is NULL for the call that has none. */
static int set_up(struct caller caller, struct libxc_functional *p, int number, int spin, const int *flags)
{
    const struct libxc *libxc = caller.libxc;
    const struct visit before = enter(caller);
    /* Only what the program itself asks for is replaced, and not the parts of its hybrids. */
    const int is_part = caller.is_libxc && before.accelerates_parts && p != before.being_set_up;
    const int roles = is_part ? 1 << ACCELERATED : caller.is_libxc ? 0 : ~0;
    const struct rule *rule = roles ? acii_xc_rule_for(number, roles) : NULL;
    if (rule && is_part && rule->request->place < 0)
        rule = NULL;
    if (rule && rule->role == DEFINED)
        number = plain_number(rung_of(rule->info.family));
    if (p != before.being_set_up)
        visit = (struct visit){caller.libxc, p, roles && !rule};
    const int code = flags ? libxc->xc_func_init_flags(p, number, spin, *flags) : libxc->xc_func_init(p, number, spin);
    if (rule && !code)
        acii_xc_adopt(p, rule, libxc);
    visit = before;
    return code;
}

int acii_xc_answer_xc_func_init(struct caller caller, struct libxc_functional *p, int number, int spin)
{
    return set_up(caller, p, number, spin, NULL);
}

int acii_xc_answer_xc_func_init_flags(struct caller caller, struct libxc_functional *p, int number,
                                      int spin, int flags)
{
    return set_up(caller, p, number, spin, &flags);
}

/* The functionals that this caller sees beside Libxc's own. */
#define EACH_DEFINED(rule) \
    for (const struct rule *rule = caller.is_libxc ? NULL : acii_xc_rules(); rule && rule->role == DEFINED; \
         rule = rule->next) \
        if (rule->number)

static const struct rule *defined_as(struct caller caller, int number)
{
    return caller.is_libxc ? NULL : acii_xc_rule_for(number, 1 << DEFINED);
}

int acii_xc_answer_xc_functional_get_number(struct caller caller, const char *name)
{
    const struct visit before = enter(caller);
    const int number = caller.libxc->xc_functional_get_number(name);
    visit = before;
    return number >= 0 || caller.is_libxc ? number : acii_xc_defined_number(name);
}

char *acii_xc_answer_xc_functional_get_name(struct caller caller, int number)
{
    const struct visit before = enter(caller);
    const struct rule *rule = defined_as(caller, number);
    char *name = rule ? strdup(rule->name) : caller.libxc->xc_functional_get_name(number);
    visit = before;
    return name;
}

int acii_xc_answer_xc_family_from_id(struct caller caller, int number, int *family, int *place)
{
    const struct visit before = enter(caller);
    const struct rule *rule = defined_as(caller, number);
    const int found = caller.libxc->xc_family_from_id(rule ? plain_number(rung_of(rule->info.family)) : number,
                                                      family, place);
    visit = before;
    return found;
}

int acii_xc_answer_xc_number_of_functionals(struct caller caller)
{
    const struct visit before = enter(caller);
    int count = caller.libxc->xc_number_of_functionals();
    EACH_DEFINED(rule) count++;
    visit = before;
    return count;
}

int acii_xc_answer_xc_maximum_name_length(struct caller caller)
{
    const struct visit before = enter(caller);
    size_t length = (size_t)caller.libxc->xc_maximum_name_length();
    EACH_DEFINED(rule) length = strlen(rule->name) > length ? strlen(rule->name) : length;
    visit = before;
    return (int)length;
}

/* Puts our numbers behind Libxc's, and returns how many there are in all. */
static size_t list_numbers(struct caller caller, void (*list_theirs)(int *), int *list)
{
    const struct visit before = enter(caller);
    list_theirs(list);
    size_t count = (size_t)caller.libxc->xc_number_of_functionals();
    EACH_DEFINED(rule) list[count++] = rule->number;
    visit = before;
    return count;
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const int *)a > *(const int *)b) - (*(const int *)a < *(const int *)b);
}

void acii_xc_answer_xc_available_functional_numbers(struct caller caller, int *list)
{
    const size_t count = list_numbers(caller, caller.libxc->xc_available_functional_numbers, list);
    qsort(list, count, sizeof *list, compare_numbers);
}

void acii_xc_answer_xc_available_functional_numbers_by_name(struct caller caller, int *list)
{
    list_numbers(caller, caller.libxc->xc_available_functional_numbers_by_name, list);
}

void acii_xc_answer_xc_available_functional_names(struct caller caller, char **list)
{
    const struct visit before = enter(caller);
    caller.libxc->xc_available_functional_names(list);
    list += caller.libxc->xc_number_of_functionals();
    EACH_DEFINED(rule) strcpy(*list++, rule->name);
    visit = before;
}
