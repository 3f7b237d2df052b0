"""Six refrigerants in one 30 kW heat pump with brazed plate exchangers, in one sweep.

No pressure is given. For each fluid, the two pressures and the flow follow from the superheat, the
subcooling and the duty.
"""

from heatsheet import Circulator, Compressor, Flowsheet, PlateExchanger, Stream, Valve

plates = PlateExchanger(plates=60, length="0.5 m", width="0.12 m")
fs = Flowsheet(
    loop=Circulator(fluid="propane", flow="0.1 kg/s"),
    compressor=Compressor(efficiency="70 %"),
    condenser=plates,
    valve=Valve(),
    evaporator=plates,
    heating=Stream("water", T="35 degC", P="3 bar", flow="1.5 kg/s"),
    source=Stream("water", T="15 degC", P="3 bar", flow="2 kg/s"),
)
fs.connect("loop", "compressor", "condenser.hot", "valve", "evaporator.cold", "loop")
fs.connect("heating", "condenser.cold")
fs.connect("source", "evaporator.hot")
fs.specify("evaporator.cold_out.superheat", "5 K", vary="loop.P")
fs.specify("condenser.hot_out.subcooling", "3 K", vary="compressor.P")
fs.specify("condenser.duty", "30 kW", vary="loop.flow")
fs.define("COP", "condenser.duty / compressor.power")

fluids = ["propane", "isobutane", "ammonia", "R32", "R134a", "R1234ze(E)"]
outputs = ["loop.P", "compressor.P", "compressor.T", "compressor.inlet.volume_flow", "COP"]
table = fs.sweep({"loop.fluid": fluids}, outputs, progress=False)

print("Refrigerant   Suction  Discharge  Discharge  Suction flow   COP")
for fluid, (low, high, T, volume, COP) in zip(fluids, table[outputs].to_numpy(), strict=True):
    pressures = f"{low / 1e5:5.2f} bar  {high / 1e5:5.2f} bar"
    print(f"{fluid:11} {pressures}   {T - 273.15:5.1f} °C    {volume * 3600:5.1f} m³/h  {COP:4.2f}")
