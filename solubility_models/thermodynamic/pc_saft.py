"""The solute's fugacity coefficient in CO2 from PC-SAFT, computed by feos."""

from collections.abc import Mapping
from functools import cache
from typing import Any

import numpy as np

from ..arrays import Floats
from .saturation import LnFugacityCoefficient

CO2_SEGMENTS = (2.0729, 2.7852, 169.21)


def fugacity(
    values: Mapping[str, Floats], temperature_k: Floats, pressure_pa: Floats
) -> LnFugacityCoefficient:
    """`values` holds m, sigma, epsilon_k and k12. With no starting density, feos compares the
    liquid-like and the gas-like root and takes the stable one."""
    import feos
    from si_units import KELVIN, PASCAL

    @cache
    def equation(m: float, sigma: float, epsilon_k: float, k12: float) -> Any:
        # The molar masses enter no molar property.
        records = [
            feos.PureRecord(feos.Identifier(name=name), 1.0, m=n, sigma=size, epsilon_k=energy)
            for name, (n, size, energy) in (("CO2", CO2_SEGMENTS), ("2", (m, sigma, epsilon_k)))
        ]
        return feos.EquationOfState.pcsaft(feos.Parameters.new_binary(records, k_ij=k12))

    @cache
    def at_state(y: float, temperature: float, pressure: float, *parameters: float) -> float:
        if np.isnan(y):
            return np.nan
        try:
            state = feos.State(
                equation(*parameters),
                temperature=temperature * KELVIN,
                pressure=pressure * PASCAL,
                composition=np.array([1 - y, y]),
            )
        except RuntimeError:  # feos found no density; the caller names the failure.
            return np.nan
        return state.ln_phi()[1]

    columns = [values[name] for name in ("m", "sigma", "epsilon_k", "k12")]
    evaluate = np.vectorize(at_state, otypes=[float])
    return lambda y: evaluate(y, temperature_k, pressure_pa, *columns)
