"""Compressors and turbines, against CoolProp's own entropy."""

import random

import pytest
from CoolProp.CoolProp import PropsSI

from blocks import Compressor, Turbine
from props import Fluid, InputError, Stream


def codes(result):
    return [each.code for each in result.warnings]


def test_ammonia_is_compressed_and_steam_expanded():
    suction = Stream("ammonia", T="-5 degC", P="2.9 bar", flow=1)
    steam = Stream("steam", T="400 degC", P="40 bar", flow=1)
    for result, power, T in (
        (Compressor(P="13.5 bar", efficiency="75 %").run(inlet=suction), 305.0, 137.8),
        (Turbine(ratio=10, efficiency="70 %").run(inlet=steam), 369.7, 192.3),
    ):
        assert result.get("power", "kW") == pytest.approx(power, abs=0.05)
        assert result.get("T", "degC") == pytest.approx(T, abs=0.05)
        assert not result.warnings


@pytest.mark.parametrize(
    ("fluid", "theirs", "T", "P", "to_P", "within"),
    [
        ("CO2", "CO2", 305, 100e5, 35e5, 1e-6),
        ("CO2", "CO2", 306, 78e5, 250e5, 1e-6),
        ("water", "water", 800, 150e5, 5e3, 1e-6),
        ("R407C", "R407C", 285, 5e5, 20e5, 1e-6),
        ("R454B", "R454B.mix", 285, 8e5, 25e5, 1e-4),
        ({"N2": 0.7, "CO2": 0.3}, "N2[0.7]&CO2[0.3]", 300, 1e5, 7e5, 1e-4),
    ],
)
def test_an_ideal_machine_keeps_the_entropy(fluid, theirs, T, P, to_P, within):
    fluid = Fluid.mixture(fluid, basis="mole", phase="gas") if isinstance(fluid, dict) else fluid
    h, s = (PropsSI(name, "T", T, "P", P, theirs) for name in "HS")
    machine = (Compressor if to_P > P else Turbine)(P=to_P, efficiency=1)
    power = machine.run(inlet=Stream(fluid, T=T, P=P, flow=1)).power
    assert power == pytest.approx(abs(PropsSI("H", "S", s, "P", to_P, theirs) - h), rel=within)


def test_a_turbine_gives_back_the_work_only_if_both_are_ideal():
    rng = random.Random(1)
    for _ in range(30):
        fluid, ratio = rng.choice(["propane", "water", "CO2"]), rng.uniform(1.1, 4)
        inlet = Stream(fluid, P=rng.uniform(6e5, 10e5), quality=rng.uniform(0.7, 1), flow=2)
        for efficiency in (1.0, rng.uniform(0.5, 0.9)):
            taken = Compressor(ratio=ratio, efficiency=efficiency).run(inlet=inlet)
            given = Turbine(ratio=ratio, efficiency=efficiency).run(inlet=taken.outlet)
            if efficiency == 1:
                assert given.power == pytest.approx(taken.power, rel=1e-5)
            else:
                assert given.power < efficiency * taken.power


def test_liquid_and_a_wrong_pressure_warn():
    wet, dry = (Stream("water", P="20 bar", quality=x, flow=1) for x in (0.95, 1))
    assert codes(Compressor(ratio=2).run(inlet=wet)) == ["wet-compression"]
    assert codes(Compressor(ratio=2).run(inlet=dry)) == []
    assert codes(Turbine(P="0.1 bar").run(inlet=dry)) == ["wet-expansion"]
    idle = Compressor(P="5 bar").run(inlet=dry)
    assert codes(idle) == ["pressure-setting"] and idle.power == 0


def test_refusals():
    for fluid in ("Therminol 66", Fluid.constant("my gas", cp=1000, rho=1), Fluid("air", cp=1e3)):
        stream = Stream(fluid, T=350, flow=1)
        with pytest.raises(InputError, match=f"{stream.fluid.name} has no entropy"):
            Compressor(ratio=2).run(inlet=stream)
    with pytest.raises(InputError, match="give one of P, ratio"):
        Turbine().run(inlet=Stream("air", T=300, flow=1))
    for wrong in ({"ratio": 0.5}, {"ratio": 2, "efficiency": 70}, {"ratio": 2, "P": 3e5}):
        with pytest.raises(InputError):
            Compressor(**wrong)
