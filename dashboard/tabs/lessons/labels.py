"""Where a label goes: beside its point, and clear of the curves, marks and labels around it."""

import numpy as np

from elastic.arrays import Floats

# A box is a row (left, top, right, bottom), and a segment a row (x₀, y₀, x₁, y₁).
_SIDES = np.array([(1, -1), (1, 0), (0, -1), (-1, -1), (1, 1), (0, 1), (-1, 0), (-1, 1)])  # best first
_GAPS = (7, 13, 20, 30, 44)  # between the point and its label


def place(anchor: Floats, size: Floats, frame: Floats, segments: Floats, taken: Floats) -> Floats:
    """The nearest box of this size that lies in the frame and touches nothing, or else touches least."""
    middles = np.vstack([anchor + _SIDES * (gap + size / 2) for gap in _GAPS])
    middles = np.clip(middles, frame[:2] + size / 2, frame[2:] - size / 2)
    boxes = np.hstack([middles - size / 2, middles + size / 2])
    overlaps = (boxes[:, None, :2] < taken[:, 2:]) & (boxes[:, None, 2:] > taken[:, :2])
    faults = overlaps.all(axis=2).sum(axis=1) + crossed(boxes, segments)
    return boxes[faults.argmin()]


def crossed(boxes: Floats, segments: Floats) -> Floats:
    """Whether any segment passes through each box, by Liang and Barsky's clipping."""
    start, step = segments[:, :2], segments[:, 2:] - segments[:, :2]
    step = np.where(step == 0, 1e-9, step)
    shares = np.array([(corner[:, None] - start) / step for corner in (boxes[:, :2], boxes[:, 2:])])
    enters, leaves = shares.min(axis=0).max(axis=2), shares.max(axis=0).min(axis=2)
    return np.any(np.maximum(enters, 0) <= np.minimum(leaves, 1), axis=1)
