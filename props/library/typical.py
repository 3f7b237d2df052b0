"""Typical grades. The values are round and unconfirmed, so each comes with a note."""

from props.models.liquids.oils import Typical

# fmt: off
# °API, °C at which it starts to boil, and two pairs of °C and cSt.
PETROLEUM = {
    "light naphtha": (80, 30, (20, 0.42), (60, 0.31)),
    "naphtha; full range naphtha; straight run naphtha": (62, 50, (20, 0.68), (80, 0.42)),
    "heavy naphtha": (55, 95, (20, 0.95), (100, 0.47)),
    "gasoline; petrol; mogas; reformate; alkylate": (60, 35, (20, 0.6), (60, 0.42)),
    "white spirit; mineral spirits; Stoddard solvent": (49, 150, (20, 1.25), (100, 0.56)),
    "kerosene; kerosine; kero; jet fuel; jet; Jet A; Jet A-1; JP-8; No. 1 fuel oil": (
        44, 160, (20, 1.8), (100, 0.72)),
    "diesel; diesel fuel; diesel oil; ULSD; No. 2 diesel; EN 590; marine gas oil; MGO": (
        37.5, 180, (40, 2.8), (100, 1.2)),
    "No. 2 fuel oil; heating oil; light fuel oil; LFO; marine diesel oil; MDO": (
        33, 180, (40, 3.2), (100, 1.3)),
    "gas oil; atmospheric gas oil; AGO; light gas oil; LGO": (32, 230, (40, 5.0), (100, 1.75)),
    "light cycle oil; LCO": (18, 210, (40, 3.2), (100, 1.25)),
    "heavy gas oil; HGO; light vacuum gas oil; LVGO": (26, 290, (50, 13), (100, 3.9)),
    "vacuum gas oil; VGO; heavy vacuum gas oil; HVGO": (22, 330, (50, 38), (100, 7.5)),
    "No. 4 fuel oil": (23, 220, (40, 15), (100, 3.3)),
    "heavy fuel oil; HFO; No. 6 fuel oil; bunker C; bunker fuel; IFO 380; RMG 380; "
    "residual fuel oil": (12, 250, (50, 380), (100, 35)),
    "IFO 180; VLSFO": (15, 240, (50, 180), (100, 21)),
    "atmospheric residue; reduced crude; long residue": (16, 330, (50, 250), (100, 26)),
    "vacuum residue; vacuum resid; short residue; bitumen; asphalt": (
        7, 450, (100, 2500), (150, 170)),
    "light crude; light crude oil; Brent; Brent crude; WTI; WTI crude": (
        39, 50, (20, 5.5), (50, 2.9)),
    "crude oil; crude; Arab Light; Arabian Light; Urals": (33, 60, (20, 11), (50, 4.8)),
    "heavy crude; heavy crude oil; Maya crude": (21, 80, (20, 250), (50, 48)),
    "transformer oil; insulating oil": (30, 280, (40, 9.5), (100, 2.4)),
}

# Per cent of water, protein, fat, carbohydrate and ash, and two pairs of °C and mPa s.
FOODS = {
    "whole milk; milk; raw milk; full cream milk; cow milk": (
        (87.8, 3.3, 3.4, 4.8, 0.7), (20, 2.0), (70, 0.72)),
    "semi-skimmed milk; low fat milk": ((89.4, 3.4, 1.6, 4.9, 0.7), (20, 1.85), (70, 0.67)),
    "skim milk; skimmed milk; nonfat milk; buttermilk": (
        (90.8, 3.4, 0.1, 5.0, 0.7), (20, 1.75), (70, 0.62)),
    "whey; sweet whey; cheese whey": ((93.2, 0.9, 0.3, 5.1, 0.5), (20, 1.25), (70, 0.5)),
    "evaporated milk": ((74.0, 6.8, 7.6, 10.0, 1.6), (20, 20), (70, 5)),
    "soy milk; soya milk": ((91.5, 3.2, 1.8, 3.0, 0.5), (20, 4), (70, 1.4)),
    "beer; lager": ((95.8, 0.4, 0.0, 3.6, 0.2), (5, 2.7), (60, 0.7)),
    "liquid egg; whole egg; liquid whole egg": ((76.0, 12.5, 9.5, 1.0, 1.0), (5, 20), (55, 5.5)),
    "egg white; liquid egg white": ((87.6, 10.9, 0.2, 0.7, 0.6), (5, 8), (55, 2.5)),
    "honey": ((17.1, 0.3, 0.0, 82.4, 0.2), (20, 14000), (50, 600)),
    "molasses": ((22.0, 0.0, 0.0, 72.0, 6.0), (20, 6000), (60, 300)),
    "glucose syrup; corn syrup": ((20.0, 0.0, 0.0, 79.7, 0.3), (30, 40000), (70, 1000)),
    "high fructose corn syrup; HFCS": ((23.0, 0.0, 0.0, 77.0, 0.0), (25, 900), (50, 130)),
}
# Foods that thin with shear, with an apparent viscosity at about 100 per second.
THICK_FOODS = {
    "yogurt; yoghurt": ((87.9, 3.5, 3.2, 4.7, 0.7), (10, 400), (40, 150)),
    "ice cream mix": ((62.0, 3.8, 11.0, 22.3, 0.9), (5, 150), (70, 15)),
    "condensed milk; sweetened condensed milk": (
        (27.2, 7.9, 8.7, 54.4, 1.8), (20, 3000), (60, 400)),
    "tomato juice": ((94.0, 0.8, 0.1, 4.1, 1.0), (20, 40), (80, 18)),
    "tomato puree; tomato sauce": ((87.9, 1.6, 0.2, 9.0, 1.3), (20, 500), (80, 250)),
    "tomato paste": ((73.5, 4.3, 0.5, 18.9, 2.8), (30, 7000), (80, 3500)),
    "ketchup": ((68.5, 1.0, 0.1, 27.4, 3.0), (25, 900), (80, 450)),
    "apple sauce; fruit puree": ((86.0, 0.2, 0.1, 13.5, 0.2), (25, 600), (80, 330)),
    "chocolate; molten chocolate": ((1.0, 7.0, 32.0, 58.0, 2.0), (40, 3000), (60, 1700)),
}
# °Brix as it comes, and how much its pulp and pectin thicken it: ln(factor) for all solids.
JUICES = {
    "orange juice; OJ": (11.8, 4.5),
    "apple juice; juice; fruit juice": (11.5, 0.0),
    "grape juice; grape must; must": (18.0, 0.0),
    "pineapple juice": (13.0, 3.0),
    "wort; beer wort": (12.0, 1.5),
    "cane juice; sugar cane juice; beet juice; thin juice": (15.0, 0.0),
    "soft drink; cola": (10.5, 0.0),
}


def _vegetable(rho: float, *mu: tuple[float, float], melts: float) -> Typical:
    return Typical((rho, -0.67), (1950, 3.0), (0.167, -1.5e-4), mu, (melts, 250))


LIQUIDS = {
    "olive oil": _vegetable(913, (20, 82), (100, 7.2), melts=0),
    "sunflower oil; corn oil": _vegetable(919, (20, 66), (100, 6.7), melts=-15),
    "rapeseed oil; canola oil; peanut oil": _vegetable(916, (20, 73), (100, 7.1), melts=-8),
    "soybean oil; soya oil; soy oil; vegetable oil; cooking oil; frying oil; edible oil": (
        _vegetable(920, (20, 63), (100, 6.6), melts=-10)),
    "palm oil; tallow; lard": _vegetable(910, (50, 26), (100, 7.3), melts=36),
    "coconut oil; palm kernel oil": _vegetable(922, (40, 25), (100, 5.2), melts=25),
    "castor oil": _vegetable(960, (20, 990), (100, 17.5), melts=-10),
    "biodiesel; B100; FAME": Typical(
        (878, -0.73), (2000, 3.2), (0.150, -2e-4), ((40, 3.8), (100, 1.4)), (-3, 250)),
    "Hitec; Hitec salt": Typical(
        (2065, -0.733), (1560, 0), (0.44, -1e-4), ((200, 7.5), (300, 3.2), (500, 1.3)), (142, 535)),
}
# Mass fraction of alcohol, which the analysis counts as water, but which lowers the freezing point.
ALCOHOL = {"beer": 0.039, "lager": 0.039}

# Per cent by the mole.
GASES = {
    "natural gas; NG; CNG; pipeline gas; sales gas": (
        ("methane", 93), ("ethane", 4), ("propane", 1), ("nitrogen", 1.2), ("CO2", 0.8)),
    "biogas; digester gas": (("methane", 60), ("CO2", 40)),
    "landfill gas": (("methane", 50), ("CO2", 42), ("nitrogen", 8)),
    "flue gas; boiler flue gas; stack gas": (
        ("nitrogen", 72), ("CO2", 9), ("water", 17), ("oxygen", 2)),
    "exhaust gas; exhaust; engine exhaust; diesel exhaust": (
        ("nitrogen", 76), ("CO2", 7), ("water", 7), ("oxygen", 10)),
    "fuel gas; refinery gas; refinery fuel gas": (
        ("hydrogen", 30), ("methane", 45), ("ethane", 15), ("propane", 7), ("nitrogen", 3)),
    "syngas; synthesis gas": (("hydrogen", 60), ("CO", 30), ("CO2", 8), ("methane", 2)),
    "LPG; liquefied petroleum gas": (("propane", 60), ("n-butane", 40)),
}

# Names that stand for another, roughly.
STAND_INS = {
    "xylene; xylenes; mixed xylenes; xylol": "m-xylene",
    "hexanes": "n-hexane",
    "heptanes": "n-heptane",
    "LNG; liquefied natural gas": "methane",
    "sour water; waste water; effluent; river water; well water": "water",
    "saline; normal saline; PBS; phosphate buffered saline": "0.9% sodium chloride",
    "wine": "12.5 vol% ethanol",
    "vodka; whisky": "40 vol% ethanol",
    "vinegar": "5% acetic acid",
    "lean amine": "45% MDEA",
    "concentrated sulfuric acid": "98% sulfuric acid",
    "concentrated hydrochloric acid": "36% hydrochloric acid",
    "lube oil; lubricating oil; hydraulic oil; turbine oil; compressor oil": "ISO VG 46",
    "gear oil": "ISO VG 220",
    "engine oil; motor oil": "SAE 15W-40",
    "cream; heavy cream; whipping cream": "36% cream",
    "light cream; single cream": "18% cream",
    "orange juice concentrate; FCOJ": "65 Brix orange juice",
    "apple juice concentrate": "70 Brix apple juice",
    "sugar syrup; liquid sugar; simple syrup; thick juice": "65 Brix sugar",
}
# Makers' inhibited glycols that the library has no data for, and the glycol in each.
GLYCOL_BRANDS = {
    "Dowfrost; Dowfrost HD; Dowcal 200; Dowcal N; Tyfocor L; Dynalene PG; Jeffcool P150": (
        "propylene glycol"),
    "Dowtherm SR-1; Dowtherm 4000; Dowcal 100; Dynalene EG; Glysantin; Jeffcool E100; "
    "glycol; antifreeze; coolant": "ethylene glycol",
}
# fmt: on
