"""Our functionals inside a program that links Libxc. csrc/stand_in/ does the work there."""
