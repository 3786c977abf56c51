"""SCIP's branch and bound over the pairs: for a feasible point, for the best one, and for a proof."""

from elastic.search.scip.report import ScipReport
from elastic.search.scip.verbs import best_point, better_point, feasible_point

__all__ = ["ScipReport", "best_point", "better_point", "feasible_point"]
