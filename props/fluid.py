"""`Fluid`: a substance and the source of its properties."""

from collections.abc import Mapping
from copy import deepcopy
from functools import lru_cache
from os import PathLike
from pathlib import Path
from typing import Any, Literal, Unpack

from props.errors import InputError, PropertyError
from props.files import TableSource
from props.library.assembly import Definition, derived
from props.library.building import tabulated
from props.library.definitions import (
    Changes,
    ConstantValues,
    Overrides,
    Properties,
    check_keys,
    define,
)
from props.library.matter import Matter, Own
from props.library.names import phase_named
from props.messages import ResultWarning, warning
from props.models.base import Model
from props.models.warnings import about
from props.state import State
from props.units import CertainSI, Quantity, is_bare, show, split, to_si
from props.units.text import ATMOSPHERE


class Fluid:
    """A fluid by name, alias, formula or CAS number, with any of its properties overridden.

    Immutable, picklable, and equal to another with the same definition. An override such as
    `mu="1 cP"` is for the phase the fluid has in a room; `liquid={…}` and `vapour={…}` choose.

    Parameters
    ----------
    name
        Such as "water", "R134a", "30% MEG", "diesel" or "7732-18-5".
    **overrides
        Constants, each an SI number or text with a unit: density `rho` (kg/m³), heat capacity `cp`
        (J/kg/K), viscosity `mu` (Pa s), thermal conductivity `k` (W/m/K), surface tension `sigma`
        (N/m), `latent_heat` (J/kg) and `molar_mass` (kg/mol). `liquid` and `vapour` each take a
        dict of `rho`, `cp`, `mu` and `k`.
    """

    __slots__ = ("_definition", "model")
    model: Model
    _definition: Definition

    def __init__(self, name: str, **overrides: Unpack[Overrides]) -> None:
        if "base" in overrides or name is None:
            raise InputError("give the fluid's name first, as in Fluid('water', mu='1 cP')")
        self._define({**overrides, "name": name, "base": name})

    @classmethod
    def constant(
        cls,
        name: str = "fluid",
        *,
        vapour: Mapping[str, Quantity | None] | None = None,
        **values: Unpack[ConstantValues],
    ) -> "Fluid":
        """A fluid of constant properties; give only those that the calculation needs.

        Parameters
        ----------
        name
            For results and messages.
        vapour
            The vapour's `rho`, `cp`, `mu` and `k`, for a fluid that boils.
        **values
            Density `rho` (kg/m³), heat capacity `cp` (J/kg/K), viscosity `mu` (Pa s), thermal
            conductivity `k` (W/m/K), expansion coefficient `beta` (1/K) and `molar_mass` (kg/mol).
            To boil or condense: `T_sat` (K), `latent_heat` (J/kg) and surface tension `sigma`
            (N/m).
        """
        if "sg" in values:
            check_keys(values, "constant")  # or it would be taken for petroleum
        return _made({**values, "name": name, "vapour": vapour})

    @classmethod
    def table(
        cls,
        table: TableSource,
        name: str | None = None,
        *,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        **values: Unpack[Properties],
    ) -> "Fluid":
        """A fluid from a data sheet of properties against temperature, with units in its headers.

        Parameters
        ----------
        table
            A CSV or xlsx file, a DataFrame, or columns by header.
        name
            For results and messages. By default, the file's.
        sheet
            The sheet to read, in a workbook.
        columns
            Properties by header, as in {"Dichte": "rho"}.
        **values
            Constants for what the data sheet lacks: `rho` (kg/m³), `cp` (J/kg/K), `mu` (Pa s),
            `k` (W/m/K) and `molar_mass` (kg/mol).
        """
        if table is None:
            raise InputError("give the data sheet: a CSV or xlsx file, or columns by header")
        if name is None:
            name = Path(table).stem if isinstance(table, str | PathLike) else ""
        chosen = {"table": table, "sheet": sheet, "columns": columns}
        return _made({**values, "name": name or "fluid", **chosen})

    @classmethod
    def mixture(
        cls,
        components: Mapping[str, Quantity],
        basis: Literal["mass", "mole"] = "mass",
        *,
        name: str | None = None,
        phase: Literal["gas", "liquid"] | None = None,
        **overrides: Unpack[Overrides],
    ) -> "Fluid":
        """A mixture by "mass" or "mole" fractions.

        With a non-condensable gas in it, it is a gas that condenses below its dew point. Otherwise
        it is a liquid that boils over a range, or a solution that strengthens as it boils.

        Parameters
        ----------
        components
            Fractions by the name of each pure compound or solute. They add up to 1, or to 100.
        basis
            Whether the fractions are by "mass" or by "mole". A gas's by volume are by mole.
        name
            For results and messages. By default, its components' names.
        phase
            With "gas" it stays a gas, and only warns below its dew point. "liquid" refuses a
            non-condensable gas.
        **overrides
            Constants in place of its own properties, as for `Fluid`.
        """
        if not isinstance(components, Mapping):
            raise InputError("give the components as in {'ethanol': 0.4, 'water': 0.6}")
        name = name or " + ".join(map(str, components)) or "mixture"
        return _made(
            {**overrides, "name": name, "components": components, "basis": basis, "phase": phase}
        )

    @classmethod
    def petroleum(
        cls,
        *,
        api: float | None = None,
        sg: float | None = None,
        watson_K: float | None = None,
        viscosity: Mapping[Quantity, Quantity] | None = None,
        name: str = "oil",
        **overrides: Unpack[Properties],
    ) -> "Fluid":
        """A petroleum liquid from its gravity: `api`, or `sg` at 60 °F.

        Parameters
        ----------
        api, sg
            One of the API gravity (°API) and the specific gravity at 60 °F.
        watson_K
            Watson's characterisation factor: about 10 for aromatic oils, and 13 for paraffinic.
        viscosity
            Measured points, with their units, as in `{"40 C": "5 cSt", "100 C": "1.8 cSt"}`.
        name
            For results and messages.
        **overrides
            Constant `rho` (kg/m³), `cp` (J/kg/K), `mu` (Pa s), `k` (W/m/K) or `molar_mass`
            (kg/mol).
        """
        if (api is None) == (sg is None):
            raise InputError("give the oil's gravity as one of api and sg")
        if sg is not None and "cp" in overrides:
            api, sg = 141.5 / max(to_si(sg, "number"), 0.1) - 131.5, None
        analysis = {"api": api, "sg": sg, "watson_K": watson_K, "viscosity": viscosity}
        return _made({**analysis, **overrides, "name": name})

    @classmethod
    def food(
        cls,
        *,
        water: Quantity = 0.0,
        protein: Quantity | None = None,
        fat: Quantity | None = None,
        carbohydrate: Quantity | None = None,
        fiber: Quantity | None = None,
        ash: Quantity | None = None,
        viscosity: Mapping[Quantity, Quantity] | None = None,
        name: str = "food",
        **overrides: Unpack[Properties],
    ) -> "Fluid":
        """A liquid food from its mass fractions, with a constant `mu` or `viscosity` by T.

        Parameters
        ----------
        water, protein, fat, carbohydrate, fiber, ash
            Mass fractions, which add up to 1, or to 100.
        viscosity
            Measured points, with their units, as in `{"20 C": "2 cP", "70 C": "0.7 cP"}`.
        name
            For results and messages.
        **overrides
            Constant `rho` (kg/m³), `cp` (J/kg/K), `mu` (Pa s), `k` (W/m/K) or `molar_mass`
            (kg/mol).
        """
        solids = {"protein": protein, "fat": fat, "carbohydrate": carbohydrate, "fiber": fiber}
        analysis = {"water": water, **solids, "ash": ash, "viscosity": viscosity}
        return _made({**analysis, **overrides, "name": name})

    @classmethod
    def humid_air(
        cls,
        *,
        T: Quantity | None = None,
        relative_humidity: Quantity | None = None,
        P: Quantity | None = None,
        humidity_ratio: Quantity | None = None,
        name: str = "humid air",
    ) -> "Fluid":
        """Air with the water that it has at `T`, `relative_humidity` and `P` (1 atm if left out).

        Flows and enthalpies are of the moist air.

        Parameters
        ----------
        T, P
            The temperature (K) and absolute pressure (Pa) at which the humidity is stated.
        relative_humidity
            From 0 to 1, or as in "80 %". Below 0 °C it is relative to ice.
        humidity_ratio
            Kilograms of water for each of dry air, in place of the other three.
        name
            For results and messages.
        """
        if (relative_humidity is None) == (humidity_ratio is None):
            raise InputError("give relative_humidity with T, or humidity_ratio")
        if humidity_ratio is not None:
            return _made({"humidity_ratio": humidity_ratio, "name": name})
        return _made({"relative_humidity": relative_humidity, "T": T, "P": P, "name": name})

    def replace(self, **changes: Unpack[Changes]) -> "Fluid":
        """A validated copy with other properties or another `name`. None takes one away."""
        fluid = _made({**self._definition.fields, **changes})
        return _amended(fluid, file=fluid._definition.file or self._definition.file)

    def _define(self, fields: Mapping[str, object], folder: Path | None = None) -> None:
        self._adopt(define(fields, folder))

    def _adopt(self, definition: Definition) -> None:
        object.__setattr__(self, "model", definition.model)
        object.__setattr__(self, "_definition", definition)

    @property
    def name(self) -> str:
        """The name as it was given."""
        name: str = self._definition.fields["name"]
        return name

    @property
    def composition(self) -> dict[str, float]:
        """Mass fractions by component. A fluid with no components, such as an oil, is its own."""
        found: dict[str, float] = {}
        for part, w in matter_of(self).fractions:
            found[part.name] = found.get(part.name, 0.0) + w
        return found

    @property
    def sources(self) -> dict[str, str]:
        """What the name became (key "fluid"), and where each property comes from.

        A source that is "an estimate" or "doubtful" says so; `warnings` judges one state.
        """
        return dict(self.model.sources)

    def warnings(self, state: State) -> list[ResultWarning]:
        """About the properties at one of this fluid's states; empty if there are none."""
        if not isinstance(state, State) or state.fluid_name != self.model.name:
            raise InputError(
                f"give a state of {self.name}, as in fluid.warnings(fluid.state(T='80 C'))"
            )
        named, found = phase_named(self.name), self.model.direct.warnings(state)
        is_other = {named, state.phase} == {"liquid", "vapour"} and state.quality is None
        if is_other and self.model.direct.saturation(state.P):
            text = "{name} is a {phase} at this temperature and pressure"
            values = about(self.name, "phase")
            found.append(warning("unexpected-phase", text, phase=state.phase, **values))
        return found

    def state(
        self,
        *,
        T: Quantity | None = None,
        P: Quantity | None = None,
        h: Quantity | None = None,
        quality: Quantity | None = None,
    ) -> State:
        """The state at `P` (1 atm if left out) and one of `T`, `h` and `quality`.

        `T` with `quality` and no `P` gives the state at the saturation pressure.
        `warnings(state)` says whether any of its properties is in doubt.
        """
        saturated_at_T = T is not None and quality is not None and P is None and h is None
        if (T is not None) + (h is not None) + (quality is not None) != 1 and not saturated_at_T:
            raise InputError("give one of T, h and quality, or T and quality without P")
        quality = 0.0 if quality is None else to_si(quality, "fraction")
        if not 0 <= quality <= 1:
            raise InputError(f"quality is a vapour fraction from 0 to 1, not {quality:g}")
        pressure = ATMOSPHERE if P is None else self._level(P, "pressure")
        model = self.model.direct
        if h is not None:
            return model.state_hP(to_si(h, "enthalpy"), pressure)
        if T is None:
            return model.state_quality(quality, pressure)
        kelvin = self._level(T, "temperature")
        try:
            if saturated_at_T:
                pressure = CertainSI(model.saturation_P(kelvin, quality))
                return model.state_quality(quality, pressure)
            return model.state_TP(kelvin, pressure)
        except PropertyError as error:
            if not is_bare(T) or kelvin > model.T_range(pressure)[0]:
                raise
            raise PropertyError(
                f"{error}. A bare number is in kelvin, so {kelvin:g} means "
                f"{show(kelvin, 'temperature')}: did you mean '{kelvin:g} degC'?"
            ) from None

    def _level(self, value: Quantity, kind: str) -> float:
        """A temperature or pressure. A bare low one passes only if the fluid has data there."""
        try:
            return to_si(value, kind)
        except InputError:
            if not is_bare(value) or isinstance(value, str) or self.model.critical_T is None:
                raise
            number = split(value)[0]
            number = to_si(CertainSI(number), kind) if number > 0 else 0.0
            if not number or (kind == "temperature" and number < (self.model.freezing_T or 200)):
                raise
            return number

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Fluid is immutable; use replace()")

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Fluid) and self._definition.identity == other._definition.identity
        )

    def __hash__(self) -> int:
        return hash(self._definition.identity)

    def __reduce__(self) -> tuple[object, ...]:
        matter = matter_of(self)
        if self._definition.is_derived and not any(isinstance(p, Own) for p, _ in matter.fractions):
            return fluid_from, (matter,)
        return from_definition, (self.name, to_definition(self))

    def __repr__(self) -> str:
        return f"Fluid({self.name!r})"


def as_fluid(value: Fluid | str) -> Fluid:
    """A `Fluid` from itself or from its name."""
    return value if isinstance(value, Fluid) else Fluid(value)


def to_definition(fluid: Fluid) -> str | dict[str, Any]:
    """A library name, or a case file's `[fluids.x]` table, that defines this fluid whole."""
    fields = fluid._definition.fields
    return fluid.name if fields == {"name": fluid.name, "base": fluid.name} else deepcopy(fields)


def matter_of(fluid: Fluid) -> Matter:
    return fluid._definition.matter


@lru_cache(maxsize=512)
def fluid_from(matter: Matter) -> Fluid:
    """The fluid of any composition. It costs microseconds, once its components are known."""
    fluid = Fluid.__new__(Fluid)
    fluid._adopt(derived(matter))
    return fluid


def with_tables(fluid: Fluid) -> Fluid:
    """The same fluid for thousands of states, which repay the tenths of a second that it costs."""
    if not fluid._definition.is_derived or (model := tabulated(fluid.model)) is fluid.model:
        return fluid
    twin = Fluid.__new__(Fluid)
    twin._adopt(fluid._definition._replace(model=model))
    return twin


def data_file(fluid: Fluid) -> Path | None:
    """The file that a fluid's data sheet was read from."""
    return fluid._definition.file


def from_definition(key: str, fields: object, folder: Path | None = None) -> Fluid:
    """The inverse of `to_definition`. `key` names the table; files are relative to `folder`."""
    if isinstance(fields, str):
        return Fluid(fields)
    if not isinstance(fields, Mapping):
        raise InputError(f"fluid {key!r} must be a name or a table of keys, not {fields!r:.80}")
    return _made({"name": key, **fields}, folder)


def _made(fields: Mapping[str, object], folder: Path | None = None) -> Fluid:
    fluid = Fluid.__new__(Fluid)
    fluid._define(fields, folder)
    return fluid


def _amended(fluid: Fluid, **changes: Any) -> Fluid:
    object.__setattr__(fluid, "_definition", fluid._definition._replace(**changes))
    return fluid
