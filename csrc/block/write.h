/* From the rows of a block to one of the caller's output arrays. */
#ifndef ACII_XC_WRITE_H
#define ACII_XC_WRITE_H

#include "block/job.h"
#include "simd/transpose.h"

/* Writes `group` adjacent components of an array whose points lie `width` apart. */
INLINE vec write_group(double *to, const double *rows, const struct column *columns,
                       const int group, const int width, int count, const int masked)
{
    struct column own[3];
    _Pragma("GCC unroll 3") for (int c = 0; c < group; c++) own[c] = columns[c];
    vec checksum = v_set(0.0);
    for (const double *end = rows + count; rows < end; rows += 2 * LANES, to += 2 * LANES * width) {
        vec sums[2];
        _Pragma("GCC unroll 2") for (int k = 0; k < 2; k++) {
            vec x[3];
            _Pragma("GCC unroll 3") for (int c = 0; c < group; c++) {
                x[c] = ROW(own[c].row, k) * own[c].factor;
                if (masked)
                    x[c] = v_and(x[c], ROW(own[c].mask, k));
                sums[k] = c ? sums[k] + x[c] : x[c];
            }
            if (group == 1)
                v_store(to + k * LANES, x[0]);
            else if (group == 2)
                store_pairs(to + k * LANES * width, width, x[0], x[1]);
            else
                store_triples(to + k * LANES * width, width, x[0], x[1], x[2]);
        }
        checksum += sums[0] + sums[1];
    }
    return checksum;
}

INLINE vec write_groups(double *to, const double *rows, const struct column *columns,
                        const int width, int count, const int masked)
{
    if (width == 1)
        return write_group(to, rows, columns, 1, 1, count, masked);
    vec checksum = v_set(0.0);
    int c = 0;
    for (; c + 2 + width % 2 * 3 <= width; c += 2)
        checksum += write_group(to + c, rows, columns + c, 2, width, count, masked);
    if (width % 2)
        checksum += write_group(to + c, rows, columns + c, 3, width, count, masked);
    return checksum;
}

/* Returns the sum of what it wrote, which is finite only if all of that is. */
static vec write_array(double *to, const double *rows, const struct column *columns, int width,
                       int count, int masked)
{
    /* The usual widths get loops of their own, with constant strides. */
#define WRITE(width) \
    (masked ? write_groups(to, rows, columns, width, count, 1) \
            : write_groups(to, rows, columns, width, count, 0))
    switch (width) {
    case 1: return WRITE(1);
    case 2: return WRITE(2);
    case 3: return WRITE(3);
    case 4: return WRITE(4);
    case 6: return WRITE(6);
    default: return WRITE(width);
    }
#undef WRITE
}

#endif
