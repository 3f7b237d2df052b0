"""Formulas are paths like any other, and are only ever arithmetic."""

import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from blocks import Contents, Exchanger, Jacket, JacketedVessel, Tank
from flowsheet import Flowsheet
from flowsheet.network import formulas
from props import Fluid, InputError, Stream

WATER = Fluid.constant("water", cp=4180, rho=1000)


def cooler(name="E"):
    fs = Flowsheet(
        hot=Stream(WATER, T="95 C", flow=1),
        cold=Stream(WATER, T="20 C", flow=1),
        **{name: Exchanger(U=140, area=10)},
    )
    fs.connect("hot", f"{name}.hot")
    fs.connect("cold", f"{name}.cold")
    return fs


def test_a_difference_is_specified_swept_fitted_and_saved(tmp_path):
    fs = cooler()
    fs.define("gap", "E.hot_out.T - E.cold_out.T")
    duty = 75 * 1400 / (1 + 1400 / 4180)
    assert fs.sweep({"E.area": [10]})["gap"][0] == pytest.approx(75 - 2 * duty / 4180)
    fitted = fs.fit({"gap [K]": [75 * (1 - 2 / 3)], "hot.flow": [1]}, "E.area")
    assert fitted["E.area"] == pytest.approx(4180 / 2 / 140, rel=1e-4)
    fs.specify("gap", "15 K", vary="cold.flow")
    fs.define("twice", "2 * E.duty", kind="power")
    fs.save(tmp_path / "case.toml")
    result = pickle.loads(pickle.dumps(Flowsheet.load(tmp_path / "case.toml").solve()))
    assert result["cold.flow"] == pytest.approx(0.3173, abs=1e-4)
    assert result.get("gap", "degF") == pytest.approx(27)
    assert result.kind("twice") == "power"
    assert result.values["gap"] == pytest.approx(15)
    assert "E.hot_out.T - E.cold_out.T" in str(result)


@pytest.mark.parametrize(
    ("formula", "kind"),
    [
        ("(hot.T + cold.T) / 2", "temperature"),
        ("hot.T + cold.T", "number"),
        ("hot.T - 273.15", "number"),
        ("hot.T - E.lmtd", "temperature"),
        ("max(hot.T, cold.T, 300)", "temperature"),
        ("abs(hot.P - cold.P)", "pressure difference"),
        ("hot.flow * hot.cp * (hot.T - E.hot_out.T)", "power"),
        ("E.duty / E.area", "heat flux"),
        ("E.duty / E.UA", "temperature difference"),
        ("E.area ** 0.5", "length"),
        ("hot.flow / cold.flow", "number"),
        ("280 * E.area", "number"),
        ("E.area + E.duty", "number"),
    ],
)
def test_kinds_follow_from_the_paths(formula, kind):
    fs = cooler()
    fs.define("x", formula)
    assert fs.solve().kind("x") == kind


EXPRESSIONS = st.recursive(
    st.sampled_from(["2.", "0.5", "3e0", "area"]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from(["+", "-", "*", "/", "**"]), inner).map(" ".join),
        st.tuples(st.sampled_from(["-{}", "({})", "abs({})", "min({}, 1.5)"]), inner).map(
            lambda pair: pair[0].format(pair[1])
        ),
    ),
    max_leaves=6,
)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(EXPRESSIONS)
def test_arithmetic_is_pythons(text):
    fs = cooler("E-101")
    fs.define("x", text.replace("area", "E-101.area"))
    value = fs.solve()["x"]
    try:
        expected = eval(text, {"area": 10.0, "abs": lambda x: abs(float(x))})
    except (ArithmeticError, TypeError):
        expected = None
    assert value == (None if isinstance(expected, complex) else expected)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("open('x')", "cannot hold"),
        ("exp(E.area)", "unknown function 'exp'"),
        ("E.area ^ 2", r"write \*\*"),
        ("hot.T - 20 K", "have no units"),
        ("(E.area", r"expected '\)'"),
        ("E.area +", "found the end"),
        ("F.area", "unknown feed, block or formula 'F'"),
        ("E.dutty", "x: unknown result 'E.dutty'. Did you mean 'E.duty'"),
        ("hot.fluid", "not a number"),
        ("x + 1", "cannot use itself"),
        ("(" * 60 + "1" + ")" * 60, "nested"),
        ("1+" * 6000 + "1", "10,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_formulas_say_why(formula, message):
    fs = cooler()
    with pytest.raises(InputError, match=message):
        fs.define("x", formula)
        fs.solve()


def test_a_long_chain_is_worked_out_once():
    fs = cooler()
    fs.define("x0", "E.area")
    for n in range(1, 60):
        fs.define(f"x{n}", f"x{n - 1} + x{n - 1}")
    assert fs.solve()["x59"] == 10 * 2**59


def test_formulas_of_a_batch():
    fs = Flowsheet(
        steam=Stream("steam", T="120 C", quality=1, flow="as needed"),
        R1=JacketedVessel(
            tank=Tank(diameter=1.2, height=1.5),
            contents=Contents(fluid=WATER, T="20 C", mass=1000),
            jacket=Jacket(U=600),
        ),
    )
    fs.connect("steam", "R1.jacket")
    fs.define("drive", "steam.T - R1.T")
    fs.define("mean", "R1.jacket.energy / time")
    run = fs.simulate(until={"drive": "40 K"})
    assert run.get("R1.T", "degC") == pytest.approx(80, abs=1e-3)
    assert run.get("mean", "kW") == pytest.approx(run["R1.jacket.mean_duty"] / 1e3)
    assert "mean" not in fs.solve().values
    fs.specify("mean", "100 kW", vary="R1.jacket.U")
    assert fs.simulate(until={"R1.T": "80 C"})["mean"] == pytest.approx(1e5, rel=1e-4)


def test_each_link_of_a_chain_of_formulas_is_worked_out_once(monkeypatch):
    fs = cooler()
    fs.define("f0", "E.duty")
    for index in range(1, 50):
        fs.define(f"f{index}", f"f{index - 1} + E.duty")
    result, worked, folded = fs.solve(), [], formulas._folded
    monkeypatch.setattr(formulas, "_folded", lambda *given: worked.append(1) or folded(*given))
    values = [result[f"f{index}"] / result["E.duty"] for index in range(50)]
    assert values == pytest.approx(range(1, 51)) and len(worked) == 50
    fs.set("E.area", 20)
    other = fs.solve()
    assert other["f49"] == pytest.approx(50 * other["E.duty"]) != result["f49"]
