"""From a Maple source to C. Start at passes.py, which runs the passes in order."""
