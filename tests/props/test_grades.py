import pytest

from props import Fluid, InputError
from props.library import typical
from props.library.grades import grade_words
from props.library.lookup import resolve
from props.library.sources import source_of
from tests.props.samples import warned

TYPED = (
    "diesel; kerosene; Jet A; naphtha; gas oil; crude oil; 34 API crude; No. 2 fuel oil; HFO; "
    "biodiesel; engine oil; SAE 30; SAE 10W-40; ISO VG 46; transformer oil; olive oil; skim milk; "
    "cream; orange juice; 60 brix sugar; beer; wort; 50% caustic; HCl 32%; 25% ammonia; 55% LiBr; "
    "Hitec; humid air; natural gas; biogas; LN2; liquid nitrogen; R513A; R449A; R454C; "
    "50/50 glycol; PG25; 70% IPA; 70% v/v ethanol; 40% ABV ethanol; MeCN; EtOAc; IPAc; 2-MeTHF; "
    "xylene; H20; C02"
)


@pytest.mark.parametrize("name", TYPED.split("; "))
def test_names_as_they_are_typed(name):
    fluid = Fluid(name)
    T = max(293.15, fluid.model.T_range(101325)[0] + 10)
    assert 0.5 < fluid.state(T=T).Pr < 1e6
    if "assumed" in fluid.sources:
        assert "To state your own" in warned(fluid, T=T)


def test_every_listed_grade_has_a_meaning_of_its_own():
    words = [word for listed in grade_words() for word in listed]
    assert len(words) == len({word.lower() for word in words})
    assert all(resolve(word).name == word for word in words)
    for words, (api, _, *points) in typical.PETROLEUM.items():
        source = source_of(resolve(words.split("; ")[0]).meaning)
        assert source.rho(288.706) == pytest.approx(999.016 * 141.5 / (131.5 + api), rel=1e-5)
        assert [1e6 * source.mu(t + 273.15) / source.rho(t + 273.15) for t, _ in points] == (
            pytest.approx([nu for _, nu in points])
        )


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("30 vol% Dowtherm SR-1", "30 vol% ethylene glycol"),  # "Dowtherm" holds the letters wt
        ("30% Dowtherm 4000", "30 vol% ethylene glycol"),
        ("50/50 Dowtherm SR-1", "50 vol% ethylene glycol"),
        ("50/50 antifreeze", "50 vol% ethylene glycol"),
        ("30 wt% Dowtherm SR-1", "30 wt% ethylene glycol"),
        ("30% m/m Dowfrost", "30 wt% propylene glycol"),
        ("50/50 MEG/water m/m", "50 wt% ethylene glycol"),
        ("30 mol% glycol", "30 mol% ethylene glycol"),
        ("0.5 M glycol", "0.5 M ethylene glycol"),
        ("70/30 ethanol/water by mole", "70 mol% ethanol"),
    ],
)
def test_a_strength_is_on_the_basis_that_the_name_states(typed, meant):
    assert Fluid(typed) == Fluid(meant)


@pytest.mark.parametrize(
    ("typed", "basis"),
    [
        ("0.5 M glucose", "mass"),  # about 9 % by mass, and not 50
        ("10 mol% glucose", "mass"),
        ("0.3 M Antifrogen N", "volume"),
        ("30% m/m Antifrogen N", "volume"),
    ],
)
def test_a_strength_on_a_basis_without_data_is_refused(typed, basis):
    with pytest.raises(InputError, match=f"give the strength of .* by {basis}"):
        Fluid(typed)
