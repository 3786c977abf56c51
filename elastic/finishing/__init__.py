"""From the loop's nearly feasible point to an exact one, and on from there while a way down exists."""
