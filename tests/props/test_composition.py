"""Fluids as components: how they mix and separate, and their zeros of enthalpy."""

import pickle
import random

import CoolProp.CoolProp as CP
import pytest
from thermo import UNIFAC, unifac

from props import Fluid, InputError, PropertyError, Stream
from props.composition import summed
from props.fluid import from_definition, to_definition
from props.library.components import component_named
from props.library.sources import pure_source
from props.mixing import common_h, joined, parted
from props.models.mixtures.activity import activity_model
from props.models.mixtures.components import volatile
from tests.props.samples import celsius

ATM = 101325.0


def mixed(*parts, T="25 C", P=ATM):
    return joined([Stream(fluid, T=T, P=P, flow=flow) for fluid, flow in parts], P)


@pytest.mark.parametrize(
    ("name", "composition"),
    [
        ("40% ethanol", {"ethanol": 0.4, "water": 0.6}),
        ("20% NaOH", {"water": 0.8, "sodium hydroxide": 0.2}),
        ("milk", {"water": 0.878, "solids": 0.122}),
        ("seawater", {"water": 0.965, "sea salt": 0.035}),
        ("R410A", {"R32": 0.5, "R125": 0.5}),
        ("steam", {"water": 1.0}),
        ("Therminol 66", {"Therminol 66": 1.0}),
    ],
)
def test_composition(name, composition):
    assert Fluid(name).composition == pytest.approx(composition)


@pytest.mark.parametrize(
    ("solute", "percent"),
    [("ammonia", 25), ("sulfuric acid", 50), ("NaOH", 20), ("ethylene glycol", 30), ("NaCl", 10)],
)
def test_by_name_and_by_components_it_is_one_fluid(solute, percent):
    named = Fluid(f"{percent}% {solute}")
    listed = Fluid.mixture({solute: percent, "water": 100 - percent})
    assert named == listed and hash(named) == hash(listed)
    for given in ({"T": "20 C"}, {"quality": 0}):
        a, b = named.state(**given), listed.state(**given)
        assert (a.T, a.rho, a.cp, a.mu, a.k) == pytest.approx((b.T, b.rho, b.cp, b.mu, b.k))
    assert celsius(mixed((named, 1), (listed, 2), T="20 C").state) == pytest.approx(20, abs=1e-5)


def test_ammonia_and_sulfuric_acid_by_components():
    # Handbook values: it boils at 37 °C, and has 3.8 mPa s at 20 °C.
    liquor = Fluid.mixture({"ammonia": 0.25, "water": 0.75})
    assert celsius(liquor.state(quality=0)) == pytest.approx(37, abs=1)
    acid = Fluid.mixture({"sulfuric acid": 0.5, "water": 0.5})
    assert acid.state(T="20 C").mu == pytest.approx(3.8e-3, rel=0.03)


@pytest.mark.parametrize(
    ("first", "second", "start", "end", "within"),
    [
        (("50% NaOH", 1), ("water", 1), 25, 56.4, 0.5),  # absorptionlib's enthalpies
        # 1998 mol from -3.8 to -71.8 kJ/mol (JANAF, Koretsky), into 1000 kg of 3.5 kJ/kg/K.
        (("98% sulfuric acid", 200), ("water", 800), 20, 58.8, 1.5),
        # -770 J/mol at 15 mol % (Nagamachi and Francesconi), into 4.25 kJ/kg/K.
        (("ethanol", 0.311), ("water", 0.689), 25, 25 + 770 / 22.22 / 4.25, 0.5),
        (("methanol", 0.4325), ("water", 0.5675), 25, 25 + 850 / 22.22 / 3.8, 0.5),
    ],
)
def test_heat_of_mixing(first, second, start, end, within):
    assert celsius(mixed(first, second, T=f"{start} C").state) == pytest.approx(end, abs=within)


def test_heat_of_diluting_lithium_bromide():
    # Feuerecker's equation at 50 °C: 136.0 kJ/kg at 60 %, 110.7 at 40 %, and water 209.3.
    diluted = mixed(("60% LiBr", 2), ("water", 1), T="50 C")
    given_up = diluted.h - diluted.fluid.state(T="50 C").h
    assert given_up == pytest.approx((2 * 136.0e3 + 209.3e3) / 3 - 110.7e3, rel=0.01)


def test_heat_of_absorbing_ammonia():
    # Koretsky's table: -34.27 kJ/mol for the gas into 10 mol of water, at 25 °C.
    liquor = mixed(("ammonia", 17.031), ("water", 180.15))
    given_up = (liquor.h - liquor.fluid.state(T="25 C").h) * liquor.flow
    assert given_up == pytest.approx(34.27e6, rel=0.05)


def test_a_blend_at_condensing_pressure_lng_and_dense_gas():
    blend = Fluid.mixture({"R32": 0.5, "R125": 0.5})
    peer = CP.PropsSI("T", "P", 25e5, "Q", 0, "R410A")
    assert blend.state(P="25 bar", quality=0).T == pytest.approx(peer, abs=0.1)
    lng = Fluid.mixture({"methane": 89, "ethane": 7, "propane": 4}, "mole")
    same = "Methane[0.89]&Ethane[0.07]&Propane[0.04]"
    for P in (12e5, 80e5):
        state = lng.state(T="128 K", P=P)
        assert state.phase == "liquid"
        assert state.rho == pytest.approx(CP.PropsSI("D", "T|liquid", 128, "P", P, same), rel=0.015)
    methane = CP.PropsSI("V", "T", 250, "P", 2e7, "Methane")
    assert methane < Fluid("natural gas").state(T="250 K", P="200 bar").mu < 1.3 * methane


@pytest.mark.parametrize(
    ("name", "T", "P"),
    [
        ("96% ethanol", "-90 C", ATM),
        ("10% sulfolane", "25 C", ATM),
        ("beer", "-1 C", ATM),
        ("wort", "212 F", ATM),
        ("40% methylamine", "20 C", ATM),
        ("30% ammonia", "95 C", 1e6),
    ],
)
def test_liquids_that_are_liquids(name, T, P):
    assert Fluid(name).state(T=T, P=P).phase == "liquid"


@pytest.mark.parametrize(
    "names", [("ethanol", "water"), ("acetone", "methanol", "toluene"), ("1-butanol", "n-hexane")]
)
def test_activities_and_heats_of_mixing_are_thermos(names):
    parts = tuple(volatile(pure_source(component_named(name))) for name in names)
    groups = [unifac.UNIFAC_group_assignment_DDBST(p.cas, "MODIFIED_UNIFAC") for p in parts]
    x = [0.3, 0.7] if len(names) == 2 else [0.2, 0.3, 0.5]
    data = {"subgroups": unifac.DOUFSG, "interaction_data": unifac.DOUFIP2016, "version": 1}
    peer, own = UNIFAC.from_subgroups(298.15, x, groups, **data), activity_model(parts)
    assert own.heat_of_mixing(x) == pytest.approx(peer.HE(), rel=1e-6)
    assert own.logarithms(350.0, ATM, x) == pytest.approx(peer.to_T_xs(350.0, x).lngammas())


# States that release 0.2.0 gave: h, P and T.
RELEASED = [
    ("40% ethanol", -2359737.4, 200000, 330),
    ("30% ethylene glycol", 25704.5, 300000, 300),
    ({"ethylene glycol": 0.3, "water": 0.7}, -2696541.2, 300000, 300),
    ("20% NaOH", 317475.2, 100000, 360),
    ("20% NaCl", -44749.4, 100000, 280),
    ("25% NaCl", 187300.4, 100000, 330),
    ("seawater", 107508.6, 100000, 320),
    ("55% LiBr", 111143.6, 100000, 330),
    ("25% ammonia", 67469.1, 100000, 290),
    ("98% sulfuric acid", 53344.8, 100000, 310),
    ("milk", 257452.7, 100000, 340),
    ("R454B", 201612.6, 2000000, 270),
    ("R448A", 461573.1, 1000000, 340),
    ({"benzene": 0.5, "toluene": 0.5}, -915940.6, 100000, 330),
    ({"propane": 0.5, "n-butane": 0.5}, -1139684.4, 500000, 240),
    ("flue gas", 809181.5, 100000, 500),
    ("humid air", 417757.6, 100000, 280),
    ("natural gas", 813032.5, 5000000, 300),
    ({"aniline": 0.05, "nitrogen": 0.95}, 426294.4, 100000, 450),
]


@pytest.mark.parametrize(("fluid", "h", "P", "T"), RELEASED)
def test_a_released_enthalpy_means_the_same_state(fluid, h, P, T):
    fluid = Fluid(fluid) if isinstance(fluid, str) else Fluid.mixture(fluid)
    assert fluid.state(h=h, P=P).T == pytest.approx(T, abs=0.05)
    assert fluid.model.temperature(h, P) == pytest.approx(T, abs=0.05)


SETS = [
    (("ethanol", "water"), 1e5),
    (("benzene", "toluene", "o-xylene"), 5e4),
    (("ammonia", "water"), 8e5),
    (("NaOH", "NaCl", "water", "water", "water", "water"), 3e4),
    (("R32", "R1234yf", "CO2"), 12e5),
    (("methane", "propane", "n-hexane"), 30e5),
    (("nitrogen", "methanol", "water"), 2e5),
]


@pytest.mark.parametrize("seed", range(21))
def test_parting_and_joining_conserve_and_temperature_rises_with_enthalpy(seed):
    rng, (names, P) = random.Random(seed), SETS[seed % len(SETS)]
    masses = dict.fromkeys(names, 0.0)
    for name in names:
        masses[name] += rng.uniform(0.3, 1)
    fluid = Fluid.mixture({name: m / sum(masses.values()) for name, m in masses.items()})
    least, most = (0.7, 0.99) if fluid.model.carries_gas else (0.01, 0.4)
    first, second = sorted(rng.uniform(least, most) for _ in range(2))
    whole, hotter = (Stream(fluid, quality=x, P=P, flow=2) for x in (first, second))
    assert whole.T < hotter.T and whole.h < hotter.h
    assert fluid.state(h=whole.h, P=P).quality == pytest.approx(first, abs=1e-8)
    outlets = parted(whole)
    assert [each.T for each in outlets] == pytest.approx([whole.T] * 2, abs=0.02)
    leaving = summed((each.fluid, each.flow) for each in outlets)
    assert leaving == pytest.approx(summed([(fluid, 2)]), abs=1e-12)
    assert sum(x.flow * common_h(x) for x in outlets) == pytest.approx(
        2 * common_h(whole), abs=0.01
    )
    assert joined(outlets, P).T == pytest.approx(whole.T, abs=1e-5)


@pytest.mark.parametrize(
    "parts",
    [
        [("50% NaOH", 1), ("water", 2)],
        [("milk", 1), ("water", 1)],
        [(Fluid.food(water=0.8, carbohydrate=0.2, mu="3 cP"), 1), ("water", 1)],
        [("milk", 1), ("60 Brix sugar", 1)],
        [("R448A", 1), ("R32", 1)],
        [("Therminol 66", 1), ("toluene", 1)],
        [("HCl 20%", 1), ("water", 1)],
    ],
)
def test_what_was_mixed_can_be_pickled_and_stored(parts):
    stream = mixed(*parts, P=30e5)
    assert pickle.loads(pickle.dumps(stream)) == stream
    again = from_definition("x", to_definition(stream.fluid)).state(h=stream.h, P=30e5)
    assert again.T == pytest.approx(stream.T, abs=0.02)
    assert (again.rho, again.mu) == pytest.approx((stream.state.rho, stream.state.mu), rel=0.02)


def test_a_fluid_without_components_mixes_by_mass():
    thin, thick = (
        Fluid.constant(n, cp=c, rho=900, mu=m) for n, c, m in [("a", 2e3, 1e-3), ("b", 4e3, 4e-3)]
    )
    both = joined([Stream(thin, T=300, flow=1), Stream(thick, T=330, flow=1)], ATM)
    assert (both.T, both.state.cp, both.state.mu) == pytest.approx((320, 3e3, 2e-3))
    assert [each.code for each in both.fluid.warnings(both.state)] == ["mixed-by-mass"]
    with pytest.raises(InputError, match="air is a gas"):
        mixed((thin, 1), ("air", 1))


def test_water_boils_out_of_hot_oil():
    wet = joined(
        [Stream("Therminol 66", T="200 C", flow=20), Stream("water", T="20 C", flow=1)], ATM
    )
    steam, oil = parted(wet)
    assert (steam.fluid, oil.fluid) == (Fluid("water"), Fluid("Therminol 66"))
    assert (steam.flow, steam.T) == pytest.approx((1, oil.T)) and 400 < oil.T < 430


def test_what_is_refused():
    with pytest.raises(InputError, match="water and toluene separate into two layers"):
        mixed(("water", 1), ("toluene", 1))
    with pytest.raises(InputError, match="sodium hydroxide only in liquid water"):
        Fluid.mixture({"NaOH": 0.1, "ethanol": 0.9})
    with pytest.raises(InputError, match="cover 0 to 75 %"):
        Fluid.mixture({"NaOH": 0.9, "water": 0.1})
    with pytest.raises(PropertyError, match="boiled dry"):
        Fluid("milk").state(quality=0.95)
