#include "stand_in/prepare.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/edges.h"
#include "base/float_mode.h"
#include "stand_in/report.h"
#include "stand_in/routes.h"
#include "stand_in/text.h"

_Atomic int acii_xc_acsc_count;

/* The one of ours that the program's parameter at `place` stands for, or NULL. */
static const struct rule_parameter *parameter_at(const struct adoption *own, int place)
{
    const struct rule *rule = own->rule;
    const char *name = own->info.parameters.names[place];
    if (rule->role == DEFINED)
        return &rule->parameters[place];
    for (const struct slot *slot = rule->counterpart ? rule->counterpart->slots : NULL; slot && slot->theirs; slot++) {
        if (strcmp(name, slot->theirs))
            continue;
        const struct rule_parameter *listed = slot->ours ? acii_xc_only_parameter(rule, slot->ours) : NULL;
        if (listed || rule->role == ACCELERATED)
            return listed;
    }
    return acii_xc_only_parameter(rule, name + (*name == '_'));
}

/* What the program has set counts before --param does. It returns the name of one that we lack. */
static const char *choose_values(struct adoption *own, int with_requested)
{
    const struct rule *rule = own->rule;
    for (int i = 0; i < rule->parameter_count; i++)
        own->values[i] = with_requested ? rule->parameters[i].value : rule->parameters[i].usual;
    for (int place = 0; place < own->info.parameters.count; place++) {
        const double value = own->program_values[place];
        if (value == own->info.parameters.defaults[place])
            continue;
        const struct rule_parameter *parameter = parameter_at(own, place);
        if (!parameter || !isfinite(value))
            return own->info.parameters.names[place];
        /* One of ours may stand for several of Libxc's, which must then agree. */
        for (int other = 0; other < own->info.parameters.count; other++)
            if (parameter_at(own, other) == parameter && own->program_values[other] != value)
                return own->info.parameters.names[place];
        own->values[parameter - rule->parameters] = value;
    }
    return NULL;
}

/* Some programs write the range straight into the functional. It returns 0 if we cannot follow.
 * Like Libxc, we ignore that in a functional which has no range. */
static int take_written_omega(struct adoption *own, const struct libxc_functional *p)
{
    if (p->omega == own->set_omega)
        return 1;
    int is_taken = 0;
    for (int i = 0; i < own->rule->parameter_count; i++)
        if (!strcmp(own->rule->parameters[i].name, "omega"))
            own->values[i] = p->omega, is_taken = 1;
    return is_taken ? isfinite(p->omega) : own->original.omega == 0;
}

static void make_functional(struct adoption *own, const struct libxc_functional *p)
{
    const struct rule *rule = own->rule;
    acii_xc_error error;
    acii_xc_destroy(own->functional);
    int code = acii_xc_create(&own->functional, NULL, p->spin, &error);
    for (int t = 0; t < rule->term_count && !code; t++)
        code = acii_xc_add_term(own->functional, rule->terms[t].weight, rule->terms[t].kernel->name, &error);
    for (int t = 0, i = 0; t < rule->term_count; t++)
        for (int k = 0; k < rule->terms[t].kernel->parameter_count && !code; k++, i++)
            if (own->values[i] != rule->terms[t].kernel->parameter_defaults[k])
                code = acii_xc_set_parameter(own->functional, rule->parameters[i].key, own->values[i], &error);
    if (code || acii_xc_set_dens_threshold(own->functional, fmax(thresholds_of(p, own->major)->density, 0), &error))
        acii_xc_stop("%s", error.message);
}

/* Formulas have changed between Libxc's versions, and a threshold or a program can change them in
 * ways that we do not see. So both evaluate some ordinary points, and must agree. */
static int agrees_with_libxc(const struct libxc_functional *p)
{
    enum { POINTS = 3, ARRAYS = 5, SIZE = 3 * POINTS };
    static const double rho[] = {0.31, 0.12, 2.3, 1.9, 0.021, 0.034};
    static const double sigma[] = {0.21, 0.06, 0.05, 9.1, 0.002, 7.7, 0.0009, 0.0011, 0.0023};
    static const double lapl[] = {0.9, 0.4, 6.5, 7.1, 0.05, 0.11};
    static const double tau[] = {0.37, 0.11, 48.0, 39.0, 0.0091, 0.053};
    double results[2][ARRAYS][SIZE] = {0};
    const struct adoption *own = adoption_of(p);
    int agrees = 1;
    const float_mode saved = enter_kernel_mode();
    for (int theirs = 0; theirs < 2; theirs++) {
        double *outputs[LIBXC_OUTPUTS] = {0};
        for (int a = 0; a < first_of_order[own->rung][2]; a++)
            outputs[a] = results[theirs][a];
        const struct batch batch = {p, 1, {rho, sigma, lapl, tau}, outputs};
        if (theirs)
            acii_xc_by_libxc(&batch, 0, POINTS);
        else
            agrees = !by_us(&batch, 0, POINTS);
    }
    for (int a = 0; a < ARRAYS; a++)
        for (int i = 0; i < SIZE; i++)
            agrees &= fabs(results[0][a][i] - results[1][a][i]) <= (a ? 1e-8 : 1e-10) * fabs(results[1][a][i]) + 1e-13;
    leave_kernel_mode(saved);
    return agrees;
}

static int is_requested(const struct adoption *own, int i)
{
    return own->rule->parameters[i].request && own->values[i] == own->rule->parameters[i].value;
}

static void prepare_acceleration(struct adoption *own, const struct libxc_functional *p)
{
    const struct rule *rule = own->rule;
    /* Where plane waves give a tau below its bound, Libxc's TPSS exchange has potentials of 1e17.
     * So beside our correlation it follows our edge rules, as it does in mgga_xc_tpss_acsc. */
    const int is_beside_acsc = rule->number == TPSS_EXCHANGE && acii_xc_acsc_count;
    if (rule->request->place < 0 && !is_beside_acsc) {
        acii_xc_destroy(own->functional);
        own->functional = NULL;
        return;
    }
    const char *lacking = choose_values(own, 0);
    if (!lacking && !take_written_omega(own, p))
        lacking = "cam_omega";
    if (!lacking)
        make_functional(own, p);
    if (lacking || !agrees_with_libxc(p)) {
        if (lacking)
            acii_xc_say("%s stays with Libxc: our kernel cannot take the program's %s.", rule->name, lacking);
        else
            acii_xc_say("%s stays with Libxc: with the program's settings, our kernel differs from it.", rule->name);
        acii_xc_destroy(own->functional);
        own->functional = NULL;
        return;
    }
    /* With --param it is no longer Libxc's functional, so no point may go there. */
    int is_changed = 0;
    choose_values(own, 1);
    take_written_omega(own, p);
    for (int i = 0; i < rule->parameter_count; i++)
        is_changed |= is_requested(own, i) && own->values[i] != rule->parameters[i].usual;
    own->follows_libxc = !is_changed && !is_beside_acsc;
    own->least_density = MIN_THRESHOLD;
    for (int i = 0; i < p->part_count; i++)
        own->least_density = fmax(own->least_density, thresholds_of(p->parts[i], own->major)->density);
    if (is_changed)
        make_functional(own, p);
}

void acii_xc_prepare(const struct libxc_functional *p)
{
    struct adoption *own = adoption_of(p);
    pthread_mutex_lock(&own->lock);
    if (!is_prepared(own, p)) {
        if (own->rule->role == ACCELERATED)
            prepare_acceleration(own, p);
        else {
            const char *lacking = choose_values(own, 1);
            if (!lacking && !take_written_omega(own, p))
                lacking = "cam_omega";
            if (lacking)
                acii_xc_stop("the program sets the parameter %s of %s, and %s has no such parameter of its "
                             "own, or the value is not finite.", lacking, own->rule->name, own->rule->sum);
            make_functional(own, p);
        }
        own->is_announced = 0;
        own->omega = p->omega;
        own->zeta_threshold = thresholds_of(p, own->major)->zeta;
        own->dens_threshold = thresholds_of(p, own->major)->density;
    }
    pthread_mutex_unlock(&own->lock);
}

void acii_xc_announce(const struct libxc_functional *p)
{
    struct adoption *own = adoption_of(p);
    const struct rule *rule = own->rule;
    if (atomic_exchange(&own->is_announced, 1))
        return;
    char *values = acii_xc_or_stop(acii_xc_format("%s", rule->parameter_count ? "" : "no parameters"));
    for (int i = 0; i < rule->parameter_count; i++) {
        const struct rule_parameter *parameter = &rule->parameters[i];
        const char *name = acii_xc_only_parameter(rule, parameter->name) ? parameter->name : parameter->key;
        char *longer = acii_xc_format("%s%s%s=%.*g", values, i ? ", " : "", name,
                                      acii_xc_digits_of(own->values[i]), own->values[i]);
        free(values);
        values = acii_xc_or_stop(longer);
        if (is_requested(own, i))
            acii_xc_note_use(parameter->request);
    }
    const char *verb = rule->role == DEFINED ? "runs as" : own->follows_libxc ? "accelerates" : "stands in for";
    acii_xc_say("%s (%s) %s %s, number %d in Libxc %d.%d.%d.", rule->sum, values, verb, rule->name,
                rule->number, own->libxc->major, own->libxc->minor, own->libxc->patch);
    free(values);
    acii_xc_note_use(rule->request);
}
