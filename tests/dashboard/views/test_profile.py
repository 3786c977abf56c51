import numpy as np

from dashboard.views.pairs import profile


def test_the_barriers_label_is_clear_of_a_curve_that_climbs_on_past_the_corner():
    generator = np.random.default_rng(0)
    for sign in (1, -1) * 20:
        places = np.r_[-1, np.sort(generator.uniform(-1, 1, 6)), 1]
        changes = sign * np.r_[0, np.cumsum(generator.uniform(-0.3, 1, 7)) + 1]
        top = int(np.argmax(np.abs(changes) * (places <= 0)))
        x, y = profile._clear_of(places, changes, top, np.ptp(changes))
        curve = np.interp(np.linspace(x - 0.4, x + 0.4, 200), places, changes)
        assert np.abs(curve - y).min() > 0.1 * np.ptp(changes)
