/* What the user has asked for, read once from ACII_XC_LIBXC. docs/programs.md gives its format. */
#ifndef ACII_XC_RULES_H
#define ACII_XC_RULES_H

#include "acii_xc.h"
#include "stand_in/libxc.h"
#include "stand_in/tables.h"

/* One word of the variable. `acii-xc run` fails if one that it needs has had no effect. */
struct request {
    const char *text;
    int place; /* from 0, or -1 if it is built in */
    _Atomic int is_used;
};

struct rule_parameter {
    const char *key; /* kernel.name */
    const char *name;
    double usual; /* its value without --param */
    double value;
    struct request *request; /* NULL unless --param sets it */
};

/* A sum of our kernels, and the number under which it runs. */
struct rule {
    enum role { DEFINED, REPLACED, ACCELERATED } role;
    struct request *request;
    int number;       /* 0 while it is unknown, and for a built-in rule that Libxc has displaced */
    const char *name; /* a defined functional's, or Libxc's */
    const char *sum;
    int term_count;
    struct rule_term {
        double weight;
        const acii_xc_info *kernel;
    } *terms;
    int inputs; /* as in acii_xc_info */
    int parameter_count;
    struct rule_parameter *parameters;
    const struct counterpart *counterpart; /* of the functional of Libxc's that it stands in for, or NULL */
    int holds_acsc;                        /* as correlation alone, which wants TPSS exchange beside it */
    struct libxc_info info;                /* how we describe it, unless it is accelerated */
    struct rule *next;
};

/* Libxc's number for TPSS exchange. A built-in rule accelerates it, but only beside ACSC. */
enum { TPSS_EXCHANGE = 202 };

/* All rules. Those that accelerate come last. It stops the program if the variable is malformed. */
struct rule *acii_xc_rules(void);

/* The first rule for `number` that has one of `roles`, which holds the bit 1 << role for each. */
const struct rule *acii_xc_rule_for(int number, int roles);

/* The parameter of that name, if just one term has it. Else NULL. */
const struct rule_parameter *acii_xc_only_parameter(const struct rule *rule, const char *name);

void acii_xc_note_use(struct request *request);

/* For the end of a process that has Libxc, whether or not it has called it. */
void acii_xc_warn_of_unused_requests(void);

#endif
