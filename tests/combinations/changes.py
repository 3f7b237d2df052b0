"""Sections that change the line's composition. Each gives back one phase, as it got."""

from blocks import Evaporator, Heater, Mixer, Pump, Separator, Splitter, Valve
from props import Stream
from props.composition import fluid_of, fractions, summed
from props.fluid import from_definition, to_definition
from props.mixing import common_h, stream_of
from tests.combinations import services
from tests.combinations.draft import End, Unsuitable, between, name_of


def additive_for(line, stream):
    """Above the line's pressure, so that it has no say in it."""
    flow = stream.flow * between(line.rng, 0.05, 0.3)
    return Stream(line.family.additive, T=stream.T, P=1.3 * stream.P, flow=flow)


def fraction_of(end):
    """The path to the second largest component of a stream, which has room to vary."""
    shares = end.stream.fluid.composition
    return f"{end.port}.mass_fraction.{sorted(shares, key=shares.get)[-2]}"


def _follow(line, vary, end):
    if len(end.stream.fluid.composition) > 1:
        line.draft.levers.append((vary, fraction_of(end)))


def dose(line, end):
    additive = line.draft.feed(additive_for(line, end.stream), "additive")
    mixed = line.draft.place("blend", Mixer(), in1=end, in2=additive)[1]["outlet"]
    if mixed.stream.phase != end.stream.phase:
        raise Unsuitable
    _follow(line, f"{additive.port}.flow", mixed)
    return mixed


def _can_boil(line):
    return not line.family.is_gas and (line.family.boils or line.family.parts)


def _boiling_point(line, stream):
    """Near the top of the fluid's range."""
    T = line.low + (line.high - line.low) * line.rng.uniform(0.75, 0.95)
    state = stream.fluid.state(T=T, quality=0)
    if not 0.15e5 < state.P < stream.P:
        raise Unsuitable
    return state


def _restored(line, end, like):
    """Cooled before the pump, which takes no liquid that is about to boil."""
    T = like.T if line.family.is_gas else min(like.T, end.stream.T - 10)
    end = line.draft.through("trim", Heater(T=T), end)
    if end.stream.phase != like.phase:
        raise Unsuitable
    if end.stream.P < like.P:
        end = line.draft.through("pump", Pump(dP=like.P - end.stream.P), end)
    return end


def _parted(line, end):
    """A drum's main outlet and its other, which is empty if the fluid keeps to one phase."""
    draft, rng, lever = line.draft, line.rng, None
    if _can_boil(line):
        P = _boiling_point(line, end.stream).P
        end = draft.through("valve", Valve(P=P), end)
        end = draft.through("heater", Heater(quality=rng.uniform(0.03, 0.15)), end)
        lever = f"{name_of(end)}.quality"
    elif line.family.parts:
        end = draft.through("heater", Heater(T=line.low + rng.uniform(0, 10)), end)
    outlets = draft.place("drum", Separator(), inlet=end)[1].values()
    other, main = sorted(outlets, key=lambda each: each.stream.flow)
    if lever:
        _follow(line, lever, main)
    return main, other


def flash(line, end):
    return _restored(line, _parted(line, end)[0], end.stream)


def remix(line, end):
    """Some or all of what a drum takes out comes back."""
    main, other = _parted(line, end)
    if line.rng.random() < 0.5:
        share = Splitter(split=line.rng.uniform(0.2, 0.8))
        other = line.draft.place("bleed", share, inlet=other)[1]["out1"]
    mixed = line.draft.place("blend", Mixer(), in1=main, in2=other)[1]["outlet"]
    return _restored(line, mixed, end.stream)


def evaporate(line, end):
    """One effect or two, on the line if its fluid can boil; else on a line of brine beside it."""
    draft, rng, feed = line.draft, line.rng, end
    if _can_boil(line):
        boiling = _boiling_point(line, end.stream)
    else:
        feed = draft.feed(Stream("8% NaCl", T=330, P=3e5, flow=end.stream.flow))
        boiling = feed.stream.fluid.state(P=between(rng, 0.5e5, 1.5e5), quality=0)
    boiled = feed.stream.fluid.state(P=boiling.P, quality=rng.uniform(0.04, 0.12))
    duty, T = feed.stream.flow * (boiled.h - feed.stream.h), max(boiled.T + 25, 375)
    if duty <= 0:
        raise Unsuitable
    first = Evaporator(P=boiling.P, UA=duty / (T - boiled.T))
    second = Evaporator(P=0.6 * boiling.P, UA=first.UA * between(rng, 0.3, 3))
    way = rng.choice(["single", "forward", "backward"])
    if way == "backward":
        name, outlets = _fed_backwards(draft, feed, first, second, T)
    else:
        name, outlets = _heated_by_steam(draft, rng, feed, first, T)
    if way == "forward":
        _, outlets = draft.place(
            "effect", second, inlet=outlets["liquid"], hot_in=outlets["vapour"]
        )
    if not (outlets["vapour"].stream.flow and outlets["liquid"].stream.flow):
        raise Unsuitable
    draft.levers.append((f"{name}.UA", f"{outlets['liquid'].port}.flow"))
    _follow(line, f"{name}.UA", outlets["liquid"])
    return _restored(line, outlets["liquid"], end.stream) if feed is end else end


def _heated_by_steam(draft, rng, feed, effect, T):
    placed, levers = [], len(draft.levers)

    def serve(steam):
        placed.extend(draft.place("effect", effect, inlet=feed, hot_in=steam))
        return placed[1]["hot_out"]

    def try_out(steam):
        return effect.run(inlet=feed.stream, hot_in=steam).outlets["hot_out"]

    services.steam(draft, rng, T, serve, try_out, is_throttled=rng.random() < 0.5)
    draft.levers[levers:] = [(path, f"{placed[0]}.duty") for path, _ in draft.levers[levers:]]
    return placed


def _fed_backwards(draft, feed, first, second, T):
    """The feed enters the second effect, which the vapour of the first heats."""
    steam = Stream("steam", T=T, quality=1, flow="as needed")
    pump, liquid, before = Pump(dP=first.P), feed.stream, 0.0
    cooler = Heater(T=feed.stream.at(P=second.P).bubble_T - 3)
    for _ in range(40):
        vapour = first.run(inlet=liquid, hot_in=steam).outlets["vapour"]
        liquid = second.run(inlet=feed.stream, hot_in=vapour).outlets["liquid"]
        liquid = pump.run(inlet=cooler.run(inlet=liquid).outlet).outlet
        if abs(liquid.flow - before) < 1e-9 * before:
            break
        before = liquid.flow
    else:
        raise Unsuitable
    pumped = End(f"{draft.add('pump', pump)}.outlet", liquid)
    name, outlets = draft.place("effect", first, inlet=pumped, hot_in=draft.feed(steam, "steam"))
    weak = draft.place("effect", second, inlet=feed, hot_in=outlets["vapour"])[1]["liquid"]
    draft.join(draft.through("trim", cooler, weak), f"{name_of(pumped)}.inlet")
    draft.unknowns.add(services.SUPPLY)
    return name, outlets


def largest_return(mixed, end):
    """The share of `end` that would bring back all that `mixed` has of some component."""
    has = summed([(mixed.fluid, mixed.flow)])
    return min(has.get(part, 0.0) / (w * end.flow) for part, w in fractions(end.fluid).items())


def remainder(mixed, returned, origin):
    """What makes `mixed` together with `returned`. It is the fluid `origin`, if it can be."""
    flow, fluid = mixed.flow - returned.flow, mixed.fluid
    if returned.fluid != fluid:
        amounts = summed([(fluid, mixed.flow), (returned.fluid, -returned.flow)])
        # As a user would state it: a feed's fluid has tables, which a derived one has not.
        fluid = from_definition("fluid", to_definition(fluid_of(amounts, [origin, fluid])))
    h = (mixed.flow * common_h(mixed) - returned.flow * common_h(returned)) / flow
    return stream_of(fluid, h, mixed.P, flow)


CHANGES = {
    "none": (),
    "dose": (dose,),
    "flash": (flash,),
    "remix": (remix,),
    "dose and flash": (dose, flash),
}
