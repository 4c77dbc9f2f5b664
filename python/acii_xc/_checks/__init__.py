"""Checks of a functional's derivatives and accuracy, and the points to make them at."""
