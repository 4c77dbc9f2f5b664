"""The release of Libxc whose interface, numbers and lists of parameters this package follows."""

__version__ = "7.0.0"
