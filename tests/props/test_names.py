import CoolProp.CoolProp as CP
import pytest

from props import Fluid, InputError
from props.library import names


@pytest.mark.parametrize(
    "names",
    [
        "water; steam; H2O; WATER; 7732-18-5; R718",
        "carbon dioxide; CO2; co2; R744; R-744; CarbonDioxide",
        "R134a; r134a; R-134a; HFC-134a",
        "ammonia; nh3",
        "carbon monoxide; CO",
        "dodecane; n-dodecane",
        "carbon disulfide; carbon disulphide; CS2; cs2; 75-15-0",
        "ethylene glycol; MEG; ethane-1,2-diol; 100% ethylene glycol",
        "propylene glycol; PG; 1,2-propanediol",
        "propanol; 1-propanol; n-propanol",
        "isopropanol; IPA; 2-propanol",
        "methylene chloride; dichloromethane; CH2Cl2",
        "hydrogen fluoride; HF",
        "Therminol 66; therminol66; Therminol® 66; T66; INCOMP::T66",
        "seawater; sea water",
        "30% ethylene glycol; 30 wt% MEG; ethylene glycol 30 %; 30% ethylene glycol in water",
        "25% calcium chloride; 25 % CaCl2 brine",
    ],
)
def test_one_substance_by_many_names(names):
    first, *others = map(Fluid, names.split("; "))
    for other in others:
        assert other == first and hash(other) == hash(first), other
        assert other.sources == first.sources


def test_every_alias_and_oil_resolves():
    for words, target in names.ALIAS_WORDS.items():
        assert all(Fluid(word) == Fluid(target) for word in words.split("; "))
    for oil in names.OILS:
        model = Fluid(oil.name).model
        assert model.state_TP(sum(model.T_range(5e5)) / 2, 5e5).Pr > 0


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("oil", "Therminol 66"),
        ("gas", "Fluid.mixture"),
        ("watr", "'water'"),
        ("dowtherm", "Dowtherm A"),
        ("Therminol 55", "Therminol 66"),
        ("", "must be text"),
        (None, "name"),
        (42, "must be text"),
        ("Co", "cobalt"),
        ("C2H6O", "dimethyl ether"),
        ("C4H10", "isobutane"),
        ("cresol", "m-cresol"),
        ("dichloroethylene", "ambiguous"),
        ("amine", "30% MEA"),
        ("wood alcohol", "'methanol'"),
        ("hydrochloric acid", "solution"),
        ("R454", "R454A or R454B"),
        ("calcium chloride brine", "how strong"),
        ("glycol", "ethylene glycol"),
        ("60% calcium chloride", "0 to 51 %"),
        ("ethylene glycol 30% water", "unknown"),
        ("60% nitric acid", "Fluid.table"),
    ],
)
def test_a_doubtful_name_is_never_another_compound(name, advice):
    with pytest.raises(InputError, match=advice):
        Fluid(name)


def test_sources_say_what_a_name_became():
    assert "CarbonDioxide" in Fluid("R744").sources["fluid"]
    assert "by mass" in Fluid("30% ethylene glycol").sources["fluid"]
    assert "by volume" in Fluid("30 vol% ethylene glycol").sources["fluid"]
    acetone = Fluid("acetone").sources
    assert "CoolProp" in acetone["rho"] and "thermo" in acetone["mu"]


@pytest.mark.parametrize(
    "names",
    [
        "20% NaOH; caustic soda 20 wt%; sodium hydroxide solution, 20 %",
        "60 Brix sugar; 60°Bx; 60% sucrose",
        "30% ethylene glycol; INCOMP::MEG-30%; INCOMP::MEG[0.3]; MEG[0.3]|mass",
        "50 vol% ethylene glycol; 50/50 glycol; EG50; INCOMP::AEG[0.5]|volume",
        "30% ethanol; water/ethanol 70/30; 30:70 ethanol water",
        "35 API oil; API 35 oil; 35°API distillate",
        "nitrogen; LN2; liquid nitrogen; nitrogen gas",
        "2-methyltetrahydrofuran; 2-MeTHF",
    ],
)
def test_one_liquid_by_many_names(names):
    first, *others = map(Fluid, names.split("; "))
    assert all(other == first for other in others)


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("Antifrogen N", "how strong"),
        ("Dowfrost", "30 vol% propylene glycol"),
        ("ammonia-water", "20% ammonia"),
        ("Antifrogen SOL", "30% Antifrogen"),
        ("INCOMP::MEA", "how strong"),
        ("30 wt% Antifrogen N", "by volume"),
        ("20 vol% NaOH", "by mass"),
        ("80% NaOH", "0 to 75 %"),
        ("95 Brix sugar", "0 to 85 %"),
        ("20% urea", "Fluid.table"),
        ("150 API oil", "0 to 95"),
        ("ISO VG 47", "no ISO viscosity grade"),
    ],
)
def test_a_name_that_cannot_be_settled(name, advice):
    with pytest.raises(InputError, match=advice) as refusal:
        Fluid(name)
    assert "nitrogen" not in str(refusal.value)


def test_a_solute_on_its_own_is_still_the_compound():
    assert "1310-58-3" in Fluid("potassium hydroxide").sources["fluid"]


def test_coolprops_code_for_ethanol_is_not_the_amine():
    peer = CP.PropsSI("D", "T", 293.15, "P", 101325, "INCOMP::MEA[0.3]")
    assert Fluid("INCOMP::MEA-30%").state(T="20 C").rho == pytest.approx(peer)
