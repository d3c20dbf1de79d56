"""The tether's delta-v to Mars, as recomputed independently of this package."""

import pytest

from thrustarc import InputError
from thrustarc.missions.tether import HOHMANN, Model, delta_v
from thrustarc.units import km

# The centre, upper tip and match radius (km), then each variant's delta-v (km/s) and gain (%).
TABLE = [
    (7000, 9101.4, 6936.3, (0.3263, 0.1046, 0.2424, 9.3505), (90.97, 97.10, 93.29, 28.44)),
    (10000, 13174.4, 9375.6, (3.3332, 0.6572, 1.4590, 6.6870), (7.74, 81.81, 59.62, 48.83)),
    (15000, 20191.9, 13110.7, (3.0746, 1.2013, 2.5278, 8.9304), (14.90, 66.75, 30.03, 31.66)),
    (20000, 27494.8, 16563.9, (3.0242, 1.5315, 3.0922, 9.8170), (16.29, 57.61, 14.41, 24.87)),
    (7000, 8050.7, 6936.3, (2.0252, 1.8035, 1.9412, 11.0493), (43.95, 50.08, 46.27, 15.44)),
    (10000, 11587.2, 9375.6, (3.0860, 2.1434, 2.9452, 10.6400), (14.58, 40.67, 18.48, 18.57)),
    (15000, 17595.9, 13110.7, (2.8717, 2.5011, 3.8276, 11.6898), (20.52, 30.77, -5.94, 10.54)),
    (20000, 23747.4, 16563.9, (2.8349, 2.7301, 4.2908, 12.1453), (21.54, 24.44, -18.76, 7.06)),
]


@pytest.mark.parametrize(("centre", "upper", "match", "totals", "gains"), TABLE)
def test_each_route_costs_and_gains_what_was_recomputed(centre, upper, match, totals, gains):
    radii = {"centre": centre * km, "upper": upper * km}
    assert Model().match_radius(centre * km) / km == pytest.approx(match, abs=0.1)
    assert [delta_v(n, **radii) / km for n in (1, 2, 3, 4)] == pytest.approx(totals, abs=2e-4)
    assert [100 * Model().gain(n, **radii) for n in (1, 2, 3, 4)] == pytest.approx(gains, abs=0.01)


@pytest.mark.parametrize(("centre", "upper", "totals"), [(*row[:2], row[3]) for row in TABLE[:4]])
def test_the_tether_has_its_limiting_length_unless_told_and_never_more(centre, upper, totals):
    assert Model().limiting_radius(centre * km) / km == pytest.approx(upper, abs=0.1)
    assert delta_v(2, centre=centre * km) / km == pytest.approx(totals[1], abs=2e-4)
    with pytest.raises(InputError, match=f"limiting radius of {upper} km"):
        delta_v(2, centre=centre * km, upper=(upper + 0.2) * km)


def test_the_constants_can_be_replaced():
    assert pytest.approx(2944.69, abs=0.005) == HOHMANN
    assert 100 * Model(ascent_losses=0).gain(4, 10_000 * km) == pytest.approx(55.16, abs=0.01)
    radii = 10_000 * km, 12_000 * km
    assert delta_v(2, *radii, excess_speed=6 * km) > delta_v(2, *radii)
    with pytest.raises(InputError, match="is in m/s"):
        delta_v(2, *radii, excess_speed=3)
