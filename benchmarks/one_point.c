/* Times calls of one point through Libxc's own entry points, with and without the stand-in.
 *
 * Arguments: a file of points, a functional's name, the spin mode, the order and the rounds.
 * It prints the best nanoseconds a call of Libxc alone, and then of the stand-in.
 */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <xc.h>

enum { POINTS = 2048 };

static struct {
    double rho[2], sigma[3], lapl[2], tau[2];
} points[POINTS];
static double o[35][12];

#define FIVE(first) o[first], o[first + 1], o[first + 2], o[first + 3], o[first + 4]
#define TEN(first) FIVE(first), FIVE(first + 5)
#define LDA f, 1, points[i].rho
#define GGA LDA, points[i].sigma
#define MGGA GGA, points[i].lapl, points[i].tau

static void evaluate(const xc_func_type *f, int i, int order)
{
    switch (10 * f->info->family + order) {
    case 10: return xc_lda_exc(LDA, o[0]);
    case 11: return xc_lda_exc_vxc(LDA, o[0], o[1]);
    case 12: return xc_lda_exc_vxc_fxc(LDA, o[0], o[1], o[2]);
    case 13: return xc_lda_exc_vxc_fxc_kxc(LDA, o[0], o[1], o[2], o[3]);
    case 20: return xc_gga_exc(GGA, o[0]);
    case 21: return xc_gga_exc_vxc(GGA, o[0], o[1], o[2]);
    case 22: return xc_gga_exc_vxc_fxc(GGA, FIVE(0), o[5]);
    case 23: return xc_gga_exc_vxc_fxc_kxc(GGA, TEN(0));
    case 40: return xc_mgga_exc(MGGA, o[0]);
    case 41: return xc_mgga_exc_vxc(MGGA, FIVE(0));
    case 42: return xc_mgga_exc_vxc_fxc(MGGA, FIVE(0), TEN(5));
    default: return xc_mgga_exc_vxc_fxc_kxc(MGGA, FIVE(0), TEN(5), TEN(15), TEN(25));
    }
}

static double nanoseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

/* A function that is looked up in Libxc itself escapes the stand-in. */
static int set_up_stock(xc_func_type *f, int number, int spin)
{
    Dl_info libxc;
    dladdr(dlsym(RTLD_DEFAULT, "xc_func_end"), &libxc);
    void *library = dlopen(libxc.dli_fname, RTLD_LAZY);
    int (*with_flags)(xc_func_type *, int, int, int) = dlsym(library, "xc_func_init_flags");
    int (*flags)(void) = dlsym(library, "xc_func_info_get_default_flags");
    int (*plain)(xc_func_type *, int, int) = dlsym(library, "xc_func_init");
    return with_flags ? with_flags(f, number, spin, flags()) : plain(f, number, spin);
}

int main(int count, char **arguments)
{
    FILE *file = count == 6 ? fopen(arguments[1], "rb") : NULL;
    if (!file || fread(points, sizeof points, 1, file) != 1)
        return 1;
    const int number = xc_functional_get_number(arguments[2]);
    const int spin = atoi(arguments[3]), order = atoi(arguments[4]);
    xc_func_type both[2];
    if (set_up_stock(&both[0], number, spin) || xc_func_init(&both[1], number, spin))
        return 1;
    if (!(both[0].info->flags & XC_FLAGS_HAVE_EXC << order))
        return puts("nan nan") < 0;
    double best[2] = {1e300, 1e300};
    for (int turn = 0; turn < 2 * atoi(arguments[5]); turn++) {
        const double start = nanoseconds();
        for (int i = 0; i < POINTS; i++)
            evaluate(&both[turn % 2], i, order);
        const double time = (nanoseconds() - start) / POINTS;
        best[turn % 2] = time < best[turn % 2] ? time : best[turn % 2];
    }
    printf("%g %g\n", best[0], best[1]);
}
