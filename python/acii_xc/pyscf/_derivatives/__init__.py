"""Forces and Hessians. PySCF gives all that is not on the grid, and our terms give the rest."""
