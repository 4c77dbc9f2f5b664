"""The release. csrc/include/acii_xc.h states it for C."""

__version__ = "0.3.0"
