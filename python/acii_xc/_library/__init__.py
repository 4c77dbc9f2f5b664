"""The C library as Python sees it: loading it, calling it, and the kernels that it holds."""
