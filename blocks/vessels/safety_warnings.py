"""What a reactor warns of: a runaway, a cooling failure, unsafe dosing and thermal shock."""

from collections.abc import Iterator, Mapping

from blocks.core.materials import WALL_CONDUCTIVITY
from blocks.vessels.figures import View
from blocks.vessels.turnover import DOSES, DRAIN
from props.library.matter import Own
from props.messages import ResultWarning, warning

NOTICEABLE_RISE = 0.5  # K, by the heat that is yet to be released
_RISE_WHILE_BOILING = 2.0  # K
_MUCH_LOSS = 0.1  # of the heat of reaction, or of the cooling if that is more
_RUNAWAY_RISE = 10.0  # K
_THERMAL_SHOCK = 260 / 1.8  # K: the glass-lining trade's rule of 260 °F (glasslined.us)


def safety_warnings(view: View, returns: Mapping[str, float]) -> Iterator[ResultWarning]:
    """`returns` are the inlets that bring the vessel's own matter back, with their fresh flows."""
    yield from _thermal_shock(view)
    if not view.inlets.keys().isdisjoint(DOSES):
        yield from (*_accumulation(view), *_doses(view), *_heats_by_inlet(view, returns))


def _accumulation(view: View) -> Iterator[ResultWarning]:
    balance, liquid, T = view.balance, view.liquid, view.balance.pool.state.T
    failure_T, kinetics = view.failure_T, balance.pool.layout.kinetics
    rise = failure_T - T
    least = _RISE_WHILE_BOILING if balance.pool.boiling else 0.0
    if liquid.bubble and rise > least and failure_T > liquid.highest_T:
        yield warning(
            "cooling-failure",
            "a cooling failure would boil the contents, at {boiling_T}; mtsr is the temperature "
            "that they would reach if they could not boil",
            boiling_T=(liquid.highest_T, "temperature"),
        )
    # The reaction does most of the heating, and speeds up faster than it uses up the dose.
    feedback = rise * kinetics.activation_T / T**2 * view.boiled.stored
    if rise > _RUNAWAY_RISE and feedback > balance.reaction > view.boiled.stored / 2:
        yield warning(
            "runaway",
            "the reaction runs away: at {T} it releases {release}, outruns the cooling and speeds "
            "up, with heat for a further {rise} in the unreacted dose",
            T=(T, "temperature"),
            release=(balance.reaction, "power"),
            rise=(rise, "temperature difference"),
        )
    if rise > NOTICEABLE_RISE and DRAIN in view.outlets and view.outlets[DRAIN].flow:
        yield warning(
            "not-modelled",
            "unreacted dose leaves by the drain, and the heat that it releases afterwards is not "
            "modelled; it can warm what is drained by {rise}",
            subject="drain",
            rise=(rise, "temperature difference"),
        )


def _doses(view: View) -> Iterator[ResultWarning]:
    balance, pool = view.balance, view.balance.pool
    agitator = pool.layout.agitator
    if balance.dose.fresh and agitator and not agitator.speed:
        yield warning(
            "unmixed-dose",
            "a dose enters while the agitator is stopped. It is taken to mix at once, but may "
            "collect in a layer and react all together later, so peak_T and mtsr may be too low",
        )
    lost = balance.through_casing.heat if balance.through_casing else 0.0
    is_reacting = balance.dose.fresh and balance.reaction > 0
    if is_reacting and lost > _MUCH_LOSS * max(balance.reaction, -balance.duty):
        yield warning(
            "not-modelled",
            "the tank's heat loss, {loss}, does much of the cooling of the reaction. It is an "
            "upper limit, so peak_T may be too low. To be safe, leave the heat loss out",
            subject="heat loss of a reactor",
            excess=lost,
            loss=(lost, "power"),
        )
    for each in balance.arriving:
        # What dissolves has the mixture's freezing point, and that stops a run.
        if each.port in DOSES and any(isinstance(part, Own) for part in each.fractions):
            fluid = view.inlets[each.port].fluid
            if (freezing_T := fluid.model.freezing_T) and freezing_T > pool.state.T:
                yield warning(
                    "freezing",
                    "the contents, at {T}, are below the freezing point of the {name} that is "
                    "dosed, {limit}. It may freeze and collect, which is not modelled",
                    subject=each.port,
                    T=(pool.state.T, "temperature"),
                    name=fluid.name,
                    limit=(freezing_T, "temperature"),
                )


def _heats_by_inlet(view: View, returns: Mapping[str, float]) -> Iterator[ResultWarning]:
    """Inlets are numbered as they are connected, so a table can miss the one that was meant."""
    heats, dose = view.contents.dose_heat, view.balance.dose
    for port, heat in heats.items() if isinstance(heats, Mapping) else ():
        is_reflux = returns.get(port) == 0 and dose.fresh and not dose.reagent
        if heat and (is_reflux or port not in view.inlets):
            yield warning(
                "unused-input",
                "dose_heat is given for {port}, but no fresh dose enters there",
                subject=port,
                port=port,
            )


def _thermal_shock(view: View) -> Iterator[ResultWarning]:
    pool = view.balance.pool
    tank = pool.layout.tank
    if not (tank and tank.lining and tank.lining_k == WALL_CONDUCTIVITY["glass"]):
        return
    for port, stream in view.inlets.items():
        touches = (port == "jacket_in" or port in DOSES) and (stream.flow or stream.as_needed)
        if touches and (difference := abs(stream.T - pool.state.T)) > _THERMAL_SHOCK:
            yield warning(
                "thermal-shock",
                "the stream at {port} differs from the contents by {difference}, which may crack "
                "the glass lining. A usual limit is {limit}; see its maker's chart",
                subject=port,
                excess=difference,
                port=port,
                difference=(difference, "temperature difference"),
                limit=(_THERMAL_SHOCK, "temperature difference"),
            )
