/* For builds that Python cannot load. Reads lines of "name spin inputs...", and for each writes
 * the instruction set, then the outputs to second order at 21 copies of that point, which fill
 * every lane. Each output is padded to 6 * 21 numbers. */
#include <stdio.h>
#include <string.h>

#include "acii_xc.h"

int main(void)
{
    enum { FIELDS = 21, WIDTH = 6, COPIES = 21 };
    char name[64];
    int spin;
    while (scanf("%63s %d", name, &spin) == 2) {
        acii_xc_functional *f;
        acii_xc_error error;
        static double in[5][3 * COPIES], out[FIELDS][WIDTH * COPIES];
        if (acii_xc_create(&f, name, spin, &error))
            return puts(error.message), 1;
        for (int v = 0; v < 5; v++) {
            const int width = acii_xc_input_width(f, v);
            for (int i = 0; i < width * COPIES; i++) {
                if (i >= width)
                    in[v][i] = in[v][i - width];
                else if (scanf("%lf", &in[v][i]) != 1)
                    return 1;
            }
        }
        double *fields[sizeof(acii_xc_outputs) / sizeof(double *)] = {0};
        for (int k = 0; k < FIELDS; k++)
            fields[k] = out[k];
        acii_xc_outputs outputs;
        memcpy(&outputs, fields, sizeof outputs);
        memset(out, 0, sizeof out);
        const acii_xc_inputs inputs = {in[0], in[1], in[2], in[3], in[4]};
        if (acii_xc_compute(f, COPIES, 2, &inputs, &outputs, 1, &error))
            return puts(error.message), 1;
        printf("%s", acii_xc_isa(f));
        for (int k = 0; k < FIELDS; k++)
            for (int i = 0; i < WIDTH * COPIES; i++)
                printf(" %.17g", out[k][i]);
        printf("\n");
        acii_xc_destroy(f);
    }
    return 0;
}
