/* What we answer in Libxc's place. preload.c and wrap.c each give these functions Libxc's names. */
#ifndef ACII_XC_ANSWERS_H
#define ACII_XC_ANSWERS_H

#include "stand_in/libxc.h"

/* Libxc calls its own functions, and must get its own answers. */
struct caller {
    struct libxc *libxc;
    int is_libxc;
};

/* The copy of Libxc that this thread has entered from here, or NULL. */
struct libxc *acii_xc_entered_libxc(void);

int acii_xc_answer_xc_func_init(struct caller, struct libxc_functional *p, int number, int spin);
int acii_xc_answer_xc_func_init_flags(struct caller, struct libxc_functional *p, int number, int spin, int flags);
int acii_xc_answer_xc_functional_get_number(struct caller, const char *name);
char *acii_xc_answer_xc_functional_get_name(struct caller, int number);
int acii_xc_answer_xc_family_from_id(struct caller, int number, int *family, int *place);
int acii_xc_answer_xc_number_of_functionals(struct caller);
int acii_xc_answer_xc_maximum_name_length(struct caller);
void acii_xc_answer_xc_available_functional_numbers(struct caller, int *list);
void acii_xc_answer_xc_available_functional_numbers_by_name(struct caller, int *list);
void acii_xc_answer_xc_available_functional_names(struct caller, char **list);

#endif
