"""From straight-line instructions to short loops over a block of points."""

from .stages import Schedule, Stage, schedule

__all__ = ["Schedule", "Stage", "schedule"]
