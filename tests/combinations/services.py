"""What heats or cools the other side of an exchanger.

Each takes `serve`, which places the exchanger on an open end and gives back that side's outlet.
"""

from blocks import (
    Circulator,
    Compressor,
    Heater,
    Mixer,
    Product,
    Pump,
    Separator,
    Splitter,
    Trap,
    Turbine,
    Valve,
)
from props import Fluid, Stream
from tests.combinations import equipment
from tests.combinations.draft import End, Unsuitable, between, name_of

PUMP_CURVE, SUPPLY, BY_PRESSURE, RECYCLE = "pump curve", "as needed", "by pressure", "recycle"


def utility(rng, T, capacity_rate):
    names = ["40% ethylene glycol"] * (T < 360) + ["water"] * (T > 280) + ["Dowtherm Q"] * (T > 330)
    stream = Stream(rng.choice(names), T=T, P=rng.uniform(12e5, 16e5), flow=1)
    return stream.replace(flow=capacity_rate * between(rng, 0.7, 3) / stream.state.cp)


def pump(draft, rng, end, rise, on_curve):
    """On a curve, it may stand beside a pump that is too weak to deliver."""
    if not on_curve:
        return draft.through("pump", Pump(dP=rise), end)
    draft.unknowns.add(PUMP_CURVE)
    flow, head = end.stream.volume_flow, rise / end.stream.state.rho / 9.80665
    shut_off, last = head * rng.uniform(1.1, 1.6), rng.uniform(1.1, 1.5)
    runout = max(shut_off - (shut_off - head) * last**2, 0.0)
    points = [(0, shut_off), (flow, head), (last * flow, runout)]
    speed = 0.8 if last > 1.3 else 1.0
    block = Pump(curve=[(V / speed, H / speed**2) for V, H in points], speed=speed)
    if rng.random() < 0.8:
        return draft.through("pump", block, end)
    posed = Splitter(split="pressure")
    _, ways = draft.place("header", Splitter(split=[1, 0]), posed, inlet=end)
    weak = draft.through("pump", Pump(curve=[(0, 0.6 * head), (flow, 0.3 * head)]), ways["out2"])
    strong = draft.through("pump", block, ways["out1"])
    return draft.place("join", Mixer(), in1=strong, in2=weak)[1]["outlet"]


def deliver(draft, rng, feed, end):
    """To a back pressure, which makes the feed's own flow a poor guess."""
    end = draft.throttle(end, end.stream.P * rng.uniform(0.75, 0.95))
    draft.place("out", Product(back_pressure=end.stream.P), inlet=end)
    draft.streams[feed] = draft.units[feed]
    draft.units[feed] = draft.units[feed].replace(flow=between(rng, 0.1, 30))


def once_through(draft, rng, stream, serve):
    feed = draft.feed(stream, "utility")
    draft.levers.append((f"{feed.port}.flow", None))
    serve(feed)


def pumped(draft, rng, stream, serve):
    feed = draft.feed(stream, "utility")
    end = serve(pump(draft, rng, feed, rng.uniform(2e5, 5e5), True))
    deliver(draft, rng, feed.port, end)
    draft.levers.append((f"{list(draft.units)[-2]}.Kv", None))


def closed_circuit(draft, rng, stream, serve, on_curve):
    flow = {} if on_curve else {"flow": stream.flow}
    name = draft.add("tank", Circulator(fluid=stream.fluid, P=stream.P, T=stream.T, **flow))
    end = draft.through("trim", Heater(T=stream.T), End(f"{name}.outlet", stream))
    if is_pumped := stream.phase == "liquid":
        end = pump(draft, rng, end, rng.uniform(2e5, 5e5), on_curve)
    end = serve(end)
    end = draft.throttle(end, stream.P) if is_pumped else end
    draft.join(end, f"{name}.inlet")
    draft.levers.append((f"{name_of(end)}.Kv" if on_curve else f"{name}.flow", None))
    draft.unknowns.add(RECYCLE)


def gas_cycle(draft, rng, utility, serve, has_turbine):
    """A turbine or a valve with no setting closes it."""
    gas = Stream("nitrogen", T=300, P=between(rng, 3e5, 20e5), flow=1)
    gas = gas.replace(flow=utility.flow * utility.state.cp / gas.state.cp)
    name = draft.add("tank", Circulator(fluid=gas.fluid, P=gas.P, flow=gas.flow))
    end = draft.through("trim", Heater(T=gas.T), End(f"{name}.outlet", gas))
    end = draft.through("machine", Compressor(ratio=rng.uniform(1.5, 3)), end)
    end = serve(draft.through("trim", Heater(T=utility.T), end))
    closer = Turbine if has_turbine else Valve
    draft.join(draft.through("closer", closer(P=gas.P), end, closer()), f"{name}.inlet")
    draft.levers.append((f"{name}.flow", None))


def steam(draft, rng, T, serve, try_out, needs_trap=False, is_throttled=True):
    """Steam as needed that condenses near `T`. `try_out` gives the outlet for a stream of it."""
    draft.unknowns.add(SUPPLY)
    P = Fluid("steam").state(T=T, quality=1).P
    ratio = between(rng, 1.1, 4) if is_throttled else 1.0
    source = Stream("steam", P=P * ratio, quality=1, flow="as needed")
    feed = draft.feed(source, "steam")
    if not is_throttled:
        draft.levers.append((f"{feed.port}.P", None))
        return _drained(draft, rng, serve(feed), needs_trap)
    drawn = try_out(source.at(P=P)).flow
    if not drawn:
        raise Unsuitable
    if floods := rng.random() < 0.25:
        drawn *= rng.uniform(0.3, 0.95)
    flash = 0.0 if floods or rng.random() < 0.8 else drawn * rng.uniform(0.1, 0.7)
    main = equipment.pipe(rng, source, drawn - flash) if rng.random() < 0.3 else None
    other = Stream("steam", P=1.05 * P, quality=1, flow=flash)
    for _ in range(30 if (main or flash) and not floods else 0):
        arriving = source.at(flow=drawn - flash)
        arriving = main.run(inlet=arriving).outlet if main else arriving
        h = (arriving.h * arriving.flow + other.h * flash) / drawn
        before, drawn = drawn, try_out(source.at(P=P, h=h)).flow
        if abs(drawn / before - 1) < 1e-8:
            break
    end = End(feed.port, source.at(flow=drawn - flash, as_needed=False))
    draft.streams[feed.port] = end.stream
    end = draft.through("main", main, end) if main else end
    if end.stream.P < 1.02 * P or end.stream.phase == "liquid":
        raise Unsuitable
    setting = Valve(P=P)
    end = draft.through("valve", setting, end, Valve(Kv=setting.run(inlet=end.stream).Kv))
    draft.levers.append((f"{name_of(end)}.Kv", None))
    if flash:
        end = draft.place("join", Mixer(), in1=draft.feed(other, "flash"), in2=end)[1]["outlet"]
    condensate = serve(End(end.port, end.stream.at(as_needed=not floods)))
    if not floods:
        return _drained(draft, rng, condensate, needs_trap)
    if condensate.stream.phase != "liquid":
        raise Unsuitable
    return draft.through("trap", Trap(P=condensate.stream.P), condensate)


def _drained(draft, rng, condensate, needs_trap):
    if needs_trap or rng.random() < 0.6:
        back_P = condensate.stream.P * rng.uniform(0.3, 0.95)
        end = draft.through("trap", Trap(P=back_P), condensate)
        if rng.random() < 0.3:
            draft.place("drum", Separator(), inlet=end)
