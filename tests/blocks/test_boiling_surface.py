import pickle
from itertools import groupby, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from blocks import BoilingSurface
from blocks.transfer.nucleate import METHODS
from flowsheet import Flowsheet
from props import Fluid, InputError, PropertyError, SolveError, Stream
from tests.validation import printed, published

C = 273.15
STEAM = {"rho": 0.578, "mu": 12.27e-6, "k": 0.02478, "cp": 2074}


def book_water(**vapour):
    mu = 2.97e-7 * 958.4
    return Fluid.constant(
        "book water",
        T_sat="100 degC",
        latent_heat=2.22e6,
        rho=958.4,
        k=0.682,
        mu=mu,
        cp=1.76 * 0.682 / mu,
        sigma=0.0588,
        vapour=STEAM | vapour,
    )


BOOK = book_water()


def boil(fluid="water", **parameters):
    shape = {} if "diameter" in parameters else {"area": 0.04}
    return BoilingSurface(fluid=fluid, **shape | parameters).run()


def test_b1_superheat_and_subcooling():
    result = boil(wall_T="110 degC", pool_T="30 degC")
    assert (result.superheat, result.subcooling) == approx((10, 70), abs=0.2)
    assert result.vapour_rate == 0


@pytest.mark.parametrize(("fluid", "onset", "cavity"), [(BOOK, 1.58, 43), ("water", 1.55, 42)])
def test_b2_onset(fluid, onset, cavity):
    result = boil(fluid, power="500 W", area="400 cm2")
    assert result.onset_superheat == approx(onset, rel=0.01)
    assert result.cavity_radius * 1e6 == approx(cavity, rel=0.01)


@pytest.mark.parametrize(
    ("fluid", "fluxes"), [(BOOK, [40.7e3, 157e3, 410e3]), ("water", [36.0e3, 139e3, 363e3])]
)
def test_b3_kutateladze(fluid, fluxes):
    found = [boil(fluid, superheat=each, nucleate="kutateladze") for each in (10, 15, 20)]
    assert [result.heat_flux for result in found] == approx(fluxes, rel=0.01)
    assert {result.regime for result in found} == {"nucleate"}


@pytest.mark.parametrize(("fluid", "wall"), [(BOOK, 108.2), ("water", 108.5)])
def test_b4_rod(fluid, wall):
    result = boil(fluid, diameter="15 mm", length="1 m", power="1 kW", nucleate="kutateladze")
    assert result.wall_T - C == approx(wall, abs=0.2)


def test_b5_stephan_abdelsalam():
    mu = 2.7e-7 * 1478
    r11 = Fluid.constant(
        "R11",
        T_sat="24 degC",
        latent_heat=181e3,
        rho=1478,
        k=0.091,
        mu=mu,
        cp=3.9 * 0.091 / mu,
        sigma=0.018,
        vapour={"rho": 5.88},
    )
    result = boil(r11, wall_T="35 degC", nucleate="stephan-abdelsalam")
    published("R11 by Stephan-Abdelsalam", "flux", result.heat_flux, 5760, "W/m²")
    assert result.minimum_film_flux is None
    assert result.profiles["boiling curve"]["heat_flux"].values[-1] == result.critical_flux


def test_b6_rohsenow_griffith():
    method = {"critical": "rohsenow-griffith", "nucleate": "kutateladze", "superheat": 5}
    book = boil(BOOK, **method)
    assert book.critical_flux == approx(1.33e6, rel=0.01)
    assert 100 + book.critical_superheat == approx(128.4, abs=0.2)
    assert boil(**method).critical_flux == approx(1.37e6, rel=0.01)
    assert boil(P="1 MPa", **method).critical_flux == approx(2.75e6, rel=0.01)


def test_b7_wire_after_burnout():
    wire = {"diameter": "0.2 mm", "length": 1, "emissivity": 1, "critical": "rohsenow-griffith"}
    critical = boil(BOOK, superheat=5, **wire).critical_flux
    result = boil(BOOK, heat_flux=critical * 1.0001, **wire)
    assert result.wall_T == approx(2010, abs=1)
    assert result.regime == "film"
    assert result.critical_margin < 0
    assert result.warnings[0].startswith("BURNOUT")


@pytest.mark.parametrize(("fluid", "superheat"), [(BOOK, 82.3), ("water", 87.3)])
def test_b8_berenson(fluid, superheat):
    assert boil(fluid, superheat=5).minimum_film_superheat == approx(superheat, abs=0.2)


def test_b9_bromley_with_radiation():
    rod = {"diameter": "5 mm", "length": 1, "wall_T": "900 degC", "emissivity": 0.9}
    result = boil(book_water(rho=0.2805, cp=2135, mu=28.57e-6, k=0.0669), **rod)
    found = result.conduction_htc, result.radiation_htc, result.htc, result.heat_flux
    assert found == approx((236.7, 119.6, 331.2, 265e3), rel=0.01)
    published("Film boiling on a rod", "flux", boil(**rod).heat_flux / 1e3, 265, "kW/m²")


def test_b10_zuber():
    fluid = Fluid.constant(
        "water",
        T_sat="264 degC",
        latent_heat=1.64e6,
        rho=776,
        sigma=0.0216,
        cp=5040,
        mu=1e-4,
        k=0.6,
        vapour={"rho": 25.7},
    )
    result = boil(fluid, P="5 MPa", superheat=5, critical="zuber", zuber_K=0.16)
    assert result.critical_flux == approx(4.72e6, rel=0.01)


def test_b14_subcooling_raises_the_critical_flux():
    fluxes = [boil(superheat=10, subcooling=each).critical_flux for each in (0, 1, 20, 60)]
    assert all(low < high for low, high in pairwise(fluxes))


def test_b15_pan():
    result = boil(area=0.070686, wall_T="118 degC", nucleate="rohsenow", Csf=0.0128, n=1)
    printed("Incropera 10.1, pan", "power", result.power / 1e3, 59.1, "kW", 0.04)
    printed("Incropera 10.1, pan", "critical flux", result.critical_flux / 1e6, 1.26, "MW/m²")
    assert result.vapour_rate == approx(result.power / 2.2565e6, rel=1e-3)


@pytest.mark.parametrize(
    ("fluid", "P"), [("water", 1e4), ("water", 1e5), ("water", 1.5e7), ("R134a", 5e5)]
)
@pytest.mark.parametrize("shape", [{}, {"diameter": "1 mm", "length": 1, "subcooling": 15}])
def test_the_curve_is_continuous_at_its_corners(fluid, P, shape):
    result = boil(fluid, P=P, superheat=3, **shape)
    for corner in (0.0, result.critical_superheat, result.minimum_film_superheat):
        walls = (result.saturation_T + corner + side for side in (-1e-7, 1e-7))
        below, above = (boil(fluid, P=P, wall_T=T, **shape).heat_flux for T in walls)
        assert below == approx(above, rel=1e-4, abs=1e-3)
    curve = result.profiles["boiling curve"]
    order = [regime for regime, _ in groupby(curve["regime"].values)]
    assert order[-3:] == ["nucleate", "transition", "film"]


@pytest.mark.parametrize("method", METHODS)
def test_no_nucleate_method_passes_the_critical_flux(method):
    result = boil(P="10 bar", superheat=5, nucleate=method)
    curve = result.profiles["boiling curve"]
    points = zip(curve["heat_flux"].values, curve["regime"].values, strict=True)
    assert max(q for q, regime in points if regime != "film") == approx(result.critical_flux)


@given(flux=st.floats(1, 5e6), subcooling=st.sampled_from([0, 30]), P=st.floats(3e4, 1e7))
def test_flux_and_wall_temperature_are_inverses(flux, subcooling, P):
    pool = {"P": P, "subcooling": subcooling}
    forward = boil(heat_flux=flux, **pool)
    assert boil(wall_T=forward.wall_T, **pool).heat_flux == approx(flux, rel=1e-6)
    assert forward.wall_T > forward.pool_T
    assert any("BURNOUT" in text for text in forward.warnings) == (flux > forward.critical_flux)


def test_a_wall_past_the_peak_has_no_margin():
    result = boil(superheat=50)
    assert (result.regime, result.critical_margin) == ("transition", 0)
    assert "past the peak" in result.warnings[0]
    assert boil(heat_flux=1e6).warnings[0].code == "critical-heat-flux"
    assert boil(heat_flux=2e5).warnings == []


def test_an_assumed_expansion_coefficient_is_reported_where_it_matters():
    assert "beta=" in boil(BOOK, superheat=1).warnings[0]
    assert boil(BOOK, superheat=15).warnings == []


@pytest.mark.parametrize(
    ("parameters", "error", "words"),
    [
        ({"fluid": "Therminol 66"}, PropertyError, "surface tension"),
        ({"fluid": "CO2", "P": "90 bar"}, PropertyError, "critical pressure"),
        ({"fluid": "R134a", "nucleate": "thom"}, PropertyError, "water only"),
        ({"fluid": BOOK, "nucleate": "cooper"}, PropertyError, "critical pressure"),
        ({"pool_T": "120 degC"}, InputError, "above the boiling point"),
        ({"fluid": None}, InputError, "give fluid"),
        ({"power": 5}, InputError, "only one"),
        ({"diameter": 0.01}, InputError, "diameter and length"),
        ({"nucleate": "cooper", "Csf": 0.01}, InputError, "rohsenow"),
        ({"critical": "zubre"}, InputError, "zuber"),
    ],
)
def test_errors(parameters, error, words):
    with pytest.raises(error, match=words):
        boil(**{"superheat": 10} | parameters)


FEED = Stream("water", T="20 degC", flow="100 kg/h")


def test_evaporator_heats_its_feed_and_boils_the_rest():
    result = BoilingSurface(area=0.2, power="40 kW").run(process_in=FEED)
    vapour = (40e3 - FEED.flow * (419.06e3 - 84.01e3)) / 2256.5e3  # steam tables
    assert result.vapour_rate == approx(vapour, rel=1e-3)
    assert result.process_out.quality == approx(vapour / FEED.flow, rel=1e-3)
    again = BoilingSurface(area=0.2, wall_T=result.wall_T).run(process_in=FEED)
    assert again.duty == approx(40e3, rel=1e-7)
    assert pickle.loads(pickle.dumps(again)).regime == "nucleate"


@given(wall=st.floats(280, 700), flow=st.floats(1e-4, 10))
def test_evaporator_outlet_lies_between_feed_and_wall(wall, flow):
    result = BoilingSurface(area=0.2, wall_T=wall).run(process_in=FEED.replace(flow=flow))
    low, high = sorted([FEED.T, wall])
    assert low - 1e-6 <= result.process_out.T <= high + 1e-6
    if not any("boils dry" in text for text in result.warnings):
        assert result.duty == approx(result.heat_flux * 0.2, rel=1e-6, abs=1e-6)


def test_evaporator_that_boils_dry():
    with pytest.raises(SolveError, match="boils dry"):
        BoilingSurface(area=1, power="100 kW").run(process_in=FEED)
    result = BoilingSurface(area=1, wall_T="120 degC").run(process_in=FEED)
    assert result.process_out.quality == 1
    assert "boils dry" in result.warnings[0]
    idle = BoilingSurface(area=1, power="1 kW").run(process_in=FEED.replace(flow=0))
    assert (idle.duty, idle.process_out.h) == (0, FEED.h)


def test_evaporator_in_a_flowsheet():
    fs = Flowsheet(feed=FEED, E=BoilingSurface(area=0.2, wall_T="110 degC"))
    fs.connect("feed", "E.process")
    fs.specify("E.vapour_rate", "50 kg/h", vary="E.wall_T")
    assert fs.solve()["E.process_out.quality"] == approx(0.5, rel=1e-6)


def test_a_method_made_for_other_fluids_warns():
    pan = BoilingSurface(fluid="water", P="5 bar", area=0.1, heat_flux=5e4)
    assert "M = 18" in pan.replace(nucleate="stephan-abdelsalam").run().warnings[0]
    assert pan.replace(nucleate="stephan-abdelsalam", fluid="R134a").run().warnings == []
    assert "Give Csf" in pan.replace(nucleate="rohsenow", fluid="R134a").run().warnings[0]
    assert pan.replace(Csf=0.005, fluid="R134a").run().warnings == []


def test_zubers_constant_is_not_taken_for_a_flux():
    with pytest.raises(InputError, match=r"zuber_K=0\.16"):
        BoilingSurface(fluid="water", area=0.1, heat_flux=5e4, critical=0.16)


def test_a_round_pan_is_not_taken_for_a_rod():
    with pytest.raises(InputError, match="area alone"):
        BoilingSurface(fluid="water", diameter=0.3, area=0.0707, wall_T="118 degC")


def test_far_too_much_power_is_still_told_as_boiling_dry():
    with pytest.raises(SolveError, match="boils dry"):
        BoilingSurface(area=1, power="100 kW").run(process_in=Stream("water", T=300, flow=0.01))


def test_burnout_keeps_its_quantities():
    result = boil(heat_flux=1.5e6)
    burnout = result.warnings[0]
    assert burnout.code == "film-boiling"
    assert burnout.quantities["critical_flux"] == (result.critical_flux, "heat flux")
    assert "Btu/h/ft²" in burnout.in_units("us") and "°C" not in burnout.in_units("us")


@pytest.mark.parametrize(("superheat", "count"), [(0.5, 1), (10, 1), (400, 0)])
def test_the_factor_is_on_the_method_of_a_wetted_wall(superheat, count):
    result, doubled = boil(superheat=superheat), boil(superheat=superheat, process_htc_factor=2)
    assert sum(method.factor == "process_htc_factor" for method in result.methods) == count
    assert doubled.htc == approx((1 + count) * result.htc)
    assert {"Cooper", "Zuber"} <= {method.name for method in result.methods}
