"""Terms of the energy, as functions of a density at points. They know no basis and no host."""
