"""Plants whose streams change composition."""

from pathlib import Path

import CoolProp.CoolProp as CP
import pytest
from scipy.optimize import brentq

from heatsheet import (
    Block,
    Circulator,
    Evaporator,
    Exchanger,
    Flowsheet,
    Fluid,
    Heater,
    InputError,
    Mixer,
    Outcome,
    Product,
    Separator,
    SolveError,
    Splitter,
    Stream,
    Valve,
)

EXAMPLES = Path(__file__).parents[2] / "examples"
LIQUOR = Stream("20% NaOH", P="0.2 bar", quality=0, flow=2.1)
STEAM = Stream("steam", P="3 bar", quality=1, flow="as needed")
RICH_GAS = {"methane": 85, "ethane": 6, "propane": 4, "n-butane": 3, "n-pentane": 2}


def plant(*routes, **units):
    fs = Flowsheet(**units)
    for route in routes:
        fs.connect(*route.split())
    return fs


def still():
    feed = Stream("40% ethanol", T="20 C", flow=1)
    return plant(
        "feed H S", "S.vapour top", feed=feed, H=Heater(T="86 C"), S=Separator(), top=Product()
    )


def test_a_blend_parts_at_its_own_temperature():
    drum = Separator().run(inlet=Stream("R455A", P="8 bar", quality=0.3, flow=1))
    assert (drum.vapour.T, drum.liquid.T) == pytest.approx((drum.T, drum.T), abs=1e-6)
    assert drum.T == pytest.approx(273.15 + 9, abs=1)
    receiver = Separator().run(inlet=Stream("R448A", P="20 bar", quality=0.1, flow=1))
    assert receiver.liquid.subcooling == pytest.approx(0, abs=1e-6)


def test_a_blend_that_is_parted_and_mixed_again_has_taken_no_heat():
    feed = Stream("R448A", T="-20 C", P="8 bar", flow=1)
    cold = {name: Heater(T="-20 C") for name in "ABC"}
    routes = "feed H S", "S.vapour A M", "S.liquid B M", "M C"
    result = plant(
        *routes, feed=feed, H=Heater(quality=0.5), S=Separator(), M=Mixer(), **cold
    ).solve()
    assert sum(result[f"{name}.duty"] for name in "HABC") == pytest.approx(0, abs=0.1)
    assert abs(result["C.duty"]) < 1e-3 * result["H.duty"]  # the heat of mixing
    assert result["C.outlet"].fluid.composition == pytest.approx(feed.fluid.composition, abs=1e-10)


def test_one_mixed_effect():
    # A separate balance with absorptionlib's properties gives these.
    effect = Evaporator(P="0.2 bar", UA="45 kW/K").run(inlet=LIQUOR, hot_in=STEAM)
    assert effect.duty == pytest.approx(2329e3, rel=0.005)
    assert effect["liquid.mass_fraction.NaOH"] == pytest.approx(0.355, abs=0.002)
    assert effect.T == pytest.approx(273.15 + 81.8, abs=0.1) == effect.vapour.T
    water_T = CP.PropsSI("T", "P", 2e4, "Q", 0, "Water")
    assert effect.boiling_point_rise == pytest.approx(effect.T - water_T, abs=1e-3)
    assert effect.duty == pytest.approx(45e3 * (STEAM.T - effect.T)) and not effect.warnings


@pytest.mark.parametrize("share", [0.99, 0.999])
def test_a_large_recycle_of_liquor_is_a_mixed_effect(share):
    units = {
        "M": Mixer(),
        "E": Exchanger(UA="45 kW/K"),
        "S": Separator(),
        "Y": Splitter(split=share),
    }
    routes = "feed M E.cold S", "steam E.hot", "S.liquid Y", "Y.out1 M"
    result = plant(*routes, feed=LIQUOR, steam=STEAM, **units).solve()
    assert result["E.duty"] == pytest.approx(2329e3, rel=0.005)
    solute = result["Y.out2.flow"] * result["Y.out2.mass_fraction.NaOH"]
    assert solute == pytest.approx(0.2 * 2.1, rel=1e-6)


def test_a_recycle_that_traps_a_component_is_refused():
    units = {"M": Mixer(), "H": Heater(duty="2 MW"), "S": Separator()}
    with pytest.raises(SolveError, match="found no steady state"):
        plant("feed M H S", "S.liquid M", feed=LIQUOR, **units).solve()


def test_humid_air_round_a_coil_with_a_drain():
    air = Stream(Fluid.humid_air(T="30 C", relative_humidity=0.5), T="30 C", flow=1)
    units = {"Y": Splitter(split=0.6), "C": Heater(T="10 C"), "S": Separator(), "M": Mixer()}
    result = plant("air Y C S", "S.vapour M", "Y.out2 M", air=air, **units).solve()
    ends = [("T", T, "P", 101325, "R", humidity) for T, humidity in ((303.15, 0.5), (283.15, 1))]
    W, h = (0.4 * CP.HAPropsSI(key, *ends[0]) + 0.6 * CP.HAPropsSI(key, *ends[1]) for key in "WH")
    assert result["M.outlet.T"] == pytest.approx(
        CP.HAPropsSI("T", "H", h, "P", 101325, "W", W), abs=0.05
    )
    assert result["M.outlet.mass_fraction.water"] == pytest.approx(W / (1 + W), rel=0.005)
    assert result["S.liquid.fluid"] == "water"


def test_a_gas_chills_itself_and_drops_its_liquids():
    from thermo import PRMIX, CEOSGas, CEOSLiquid, ChemicalConstantsPackage, FlashVL
    from thermo.interaction_parameters import IPDB

    gas = Stream(Fluid.mixture(RICH_GAS, "mole"), T="35 C", P="70 bar", flow=5)
    units = {"E": Exchanger(UA="20 kW/K"), "V": Valve(P="35 bar"), "S": Separator()}
    result = plant("gas E.hot V S", "S.vapour E.cold", gas=gas, **units).solve()
    known, curves = ChemicalConstantsPackage.from_IDs(list(RICH_GAS))
    kijs = IPDB.get_ip_asymmetric_matrix("ChemSep PR", known.CASs, "kij")
    terms = {"Tcs": known.Tcs, "Pcs": known.Pcs, "omegas": known.omegas, "kijs": kijs}
    vapour, liquid = (x(PRMIX, terms, curves.HeatCapacityGases) for x in (CEOSGas, CEOSLiquid))
    peer, zs = FlashVL(known, curves, vapour, liquid), [x / 100 for x in RICH_GAS.values()]
    inlet_h = peer.flash(T=308.15, P=70e5, zs=zs).H_mass()

    def surplus(T):  # over the whole plant, which takes in no heat
        drum = peer.flash(T=T, P=35e5, zs=zs)
        warmed = peer.flash(T=result["E.cold_out.T"], P=35e5, zs=drum.gas.zs).H_mass()
        return drum.H_mass() + drum.betas_mass[0] * (warmed - drum.gas.H_mass()) - inlet_h

    assert result["S.T"] == pytest.approx(brentq(surplus, 250, 290), abs=1.5)
    drum = peer.flash(T=result["S.T"], P=35e5, zs=zs)
    assert result["S.vapour_fraction"] == pytest.approx(drum.betas_mass[0], abs=0.002)


def test_seawater_flashes():
    drum = Separator(P="0.2 bar").run(inlet=Stream("seawater", T="90 C", flow=1))
    cp, latent_heat = CP.PropsSI("C", "T", 348, "P", 1e5, "INCOMP::MITSW[0.035]"), 2357.5e3
    assert drum.vapour_fraction == pytest.approx(cp * (363.15 - drum.T) / latent_heat, rel=0.005)
    # Sharqawy's rise at 60 °C and 37 g/kg is 0.42 K.
    assert drum.vapour.superheat == pytest.approx(0.42, abs=0.02)


def test_a_mixer_warns_of_heat_that_it_cannot_count():
    def codes(*names):
        inlets = {f"in{n}": Stream(name, T="20 C", flow=1) for n, name in enumerate(names, 1)}
        return {each.code for each in Mixer().run(**inlets).warnings}

    assert (
        codes("ethanol", "water")
        == codes("50% NaOH", "water")
        == codes("benzene", "toluene")
        == set()
    )
    assert "heat-of-mixing" in codes("40% KOH", "water") & codes("10% NaOH", "10% HCl")
    assert "ignored-data" in codes(Fluid("ethanol", mu="2 cP"), "water")


def test_fractions_are_paths():
    result = still().solve()
    w = result["S.vapour.mass_fraction.ethanol"]
    assert w == result["top.mass_fraction.EtOH"] == result["top"].mass_fraction.ethanol > 0.4
    assert result["top.mole_fraction.ethanol"] == pytest.approx(
        w / 46.068 / (w / 46.068 + (1 - w) / 18.015), rel=1e-4
    )
    assert result.get("feed.mass_fraction.H2O", "%") == pytest.approx(60)
    assert result["feed.mass_fraction.toluene"] == 0
    assert result.values["S.liquid.mass_fraction.water"] > 0.6
    with pytest.raises(InputError, match="unknown component 'etanol'. Did you mean 'ethanol'"):
        result["top.mass_fraction.etanol"]
    with pytest.raises(InputError, match="unknown result"):
        result["H.mass_fraction.ethanol"]


def test_a_fraction_is_set_swept_specified_and_saved(tmp_path):
    fs = still()
    table = fs.sweep({"feed.mass_fraction.ethanol": [0, "30 %", 0.5, 1]}, ["S.vapour_fraction"])
    shares = list(table["S.vapour_fraction"])
    assert shares[0] == 0 < shares[1] < shares[2] < shares[3] == 1
    fs.set("feed.mass_fraction.ethanol", 1)
    fs.set("feed.mole_fraction.ethanol", 0.2)
    fs.specify("S.vapour_fraction", shares[2], vary="feed.mass_fraction.ethanol")
    fs.save(tmp_path / "still.toml")
    for each in (fs, Flowsheet.load(tmp_path / "still.toml")):
        assert each.solve()["feed.mass_fraction.ethanol"] == pytest.approx(0.5, abs=1e-4)
    with pytest.raises(InputError, match="from 0 to 1"):
        fs.set("feed.mass_fraction.ethanol", 30)


@pytest.mark.parametrize("fluid", ["R134a", "R448A"])
@pytest.mark.parametrize("start", ["1 kW", "150 kW", "260 kW"])
@pytest.mark.parametrize("wanted", [0, 5])
def test_superheat_is_a_specification_from_any_phase(fluid, start, wanted):
    fs = plant("feed H", feed=Stream(fluid, T="-10 C", P="6 bar", flow=1), H=Heater(duty=start))
    fs.specify("H.outlet.superheat", f"{wanted} K", vary="H.duty")
    dew = Fluid(fluid).state(P="6 bar", quality=1)
    outlet = fs.solve()["H.outlet"]
    assert outlet.T == pytest.approx(dew.T + wanted, abs=1e-3) and outlet.h > dew.h - 20


def test_bubble_and_dew_points():
    result = still().solve()
    bubble, dew = (Fluid("40% ethanol").state(quality=x).T for x in (0, 1))
    assert (result["feed.bubble_T"], result["H.outlet.dew_T"]) == pytest.approx((bubble, dew))
    assert result["feed.subcooling"] == pytest.approx(bubble - 293.15)
    assert LIQUOR.dew_T is None and Stream("Therminol 66", T=300, flow=1).superheat is None


def test_a_closed_loop_that_parts_and_mixes_again():
    units = {"H": Heater(quality=0.3), "S": Separator(), "C": Heater(T="30 C"), "M": Mixer()}
    tank = Circulator(fluid="40% ethanol", flow=1)
    result = plant("tank H S", "S.vapour C M", "S.liquid M", "M tank", tank=tank, **units).solve()
    assert result["H.duty"] == pytest.approx(-result["C.duty"], rel=1e-6)


def test_the_check_catches_a_block_that_changes_one_component_into_another():
    class Alchemist(Block):
        def compute(self, inlet):
            return Outcome({"outlet": inlet.replace(fluid="50% ethanol")})

    with pytest.raises(SolveError, match="mass of ethanol does not balance"):
        Alchemist().run(inlet=Stream("40% ethanol", T="20 C", flow=1))


def test_an_evaporator_says_what_is_wrong():
    def run(inlet=LIQUOR, hot_in=STEAM, **given):
        return Evaporator(**{"UA": "45 kW/K", **given}).run(inlet=inlet, hot_in=hot_in)

    assert "needs a Pump" in run(P="1 bar").warnings[0]
    assert "does not boil" in run(LIQUOR.replace(T="20 C", P="1 bar"), UA=100).warnings[0]
    assert "uncondensed" in run(hot_in=STEAM.replace(flow=5)).warnings[0]
    with pytest.raises(SolveError, match="boiled dry"):
        run(Stream("milk", T="60 C", P="0.2 bar", flow=0.1))
    with pytest.raises(InputError, match="give UA, or U and area"):
        Evaporator(U=2000)


def test_the_triple_effect_example(tmp_path):
    result = Flowsheet.load(EXAMPLES / "triple_effect.toml").solve()
    assert result["product.flow"] == pytest.approx(result["liquor.flow"] * 10 / 50, rel=1e-5)
    assert 1.8 < result["economy"] < 3 and not result.warnings
    assert "sodium hydroxide [%]" in result.summary()
    assert "Composition by mass" in result.report(tmp_path / "report.html").read_text()
