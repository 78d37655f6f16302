import numpy as np

from elicit.charts.cobweb import Cobweb


def test_each_state_takes_a_band_of_its_axis_and_is_named_in_the_drawing():
    places = np.repeat([0, 2], [900, 100])
    web = Cobweb("Plot", {"VALVE": places}, states={"VALVE": ("Opens", "Never", "Sticks <hard>")})
    [spoke] = web.spokes
    assert [band.share for band in spoke.bands] == ["90.0%", "0%", "10.0%"]
    percentiles, values = np.array(spoke.percentiles), np.array(spoke.values)
    assert ((percentiles > 90) == (values == 2)).all()
    assert np.histogram(percentiles, 10, (0, 100))[0].tolist() == [100] * 10
    assert "VALVE, state 3 (percentiles 90 to 100): Sticks &lt;hard&gt;" in web.inline()
