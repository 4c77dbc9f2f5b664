"""A routine as one loop from the caller's arrays to the caller's arrays, for long runs of points.

The loops of schedule/ run one after another, so the divider idles during some of them, and all the
arithmetic idles while the driver reads and writes. A pipeline has every stage in one loop. Each
works on a vector of points that lags behind that of the stage before, so they do not wait for one
another, and their instructions can be interleaved.

    iteration i:   read i;   stage 1 of i - 1;   stage 2 of i - 2;   write i - 3

It runs the same operations as the loops do, and so gives the same bits.
"""

from .plan import Pipeline, plan_pipeline

__all__ = ["Pipeline", "plan_pipeline"]
