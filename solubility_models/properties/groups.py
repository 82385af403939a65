"""Group contributions from ugropy and thermo, behind the checks that those libraries omit."""

import math
import warnings
from functools import cached_property
from typing import Any

from .structure import Molecule, NotCoveredError, no_group_for


class AbdulelahGani:
    def __init__(self, molecule: Molecule) -> None:
        self.molecule = molecule

    @cached_property
    def _groups(self) -> Any:
        from ugropy import abdulelah_gani

        with warnings.catch_warnings(action="ignore"):
            # The default identifier is a name, which ugropy would look up on the web.
            return abdulelah_gani.get_groups(self.molecule, "mol")

    def value(self, column: str) -> float:
        """`column` is Tb, Tm, Tc (K), Pc (MPa), w or Hfus (kJ/mol)."""
        from ugropy import abdulelah_gani

        groups = self._groups
        if not groups.primary.subgroups:
            found = abdulelah_gani.primary_model.detect_fragments(self.molecule)
            raise no_group_for(self.molecule, (i for atoms in found.values() for i in atoms))
        table = abdulelah_gani.properties_contributions[column]
        # A missing parameter is filed as zero. Higher orders are corrections, and may be absent.
        numbers = sorted(groups.primary.subgroups_numbers)
        if missing := [table.index[n - 1] for n in numbers if table.iloc[n - 1] == 0]:
            raise NotCoveredError(f"no parameter for the group {', '.join(missing)}")
        total = float(groups.ml_vector[0] @ table.to_numpy())
        bias = float(abdulelah_gani.properties_biases[column].loc["b1"])
        match column:
            case "Pc":
                return float(groups.critical_pressure.to("MPa").magnitude)
            case "w":
                return float(groups.acentric_factor.magnitude)
            case "Hfus":
                return total + bias
        return bias * math.log(total) if total > 0 else math.nan


class Joback:
    def __init__(self, molecule: Molecule) -> None:
        self.molecule = molecule

    def value(self, column: str) -> float:
        """`column` is Tb, Tm, Tc (K), Pc (MPa) or Hfus (kJ/mol)."""
        from rdkit import Chem
        from thermo.group_contribution import joback

        method = joback.Joback(self.molecule)
        groups = {group.group_id: group for group in joback.JOBACK_GROUPS_LIST}
        if not method.success:  # thermo would go on with the atoms that it did match.
            patterns = [Chem.MolFromSmarts(group.smarts) for group in groups.values()]
            matches = (m for p in patterns for m in self.molecule.GetSubstructMatches(p))
            raise no_group_for(self.molecule, (index for match in matches for index in match))
        used = [groups[number] for number in method.counts]
        if missing := [group.group.strip() for group in used if getattr(group, column) is None]:
            raise NotCoveredError(f"no parameter for the group {', '.join(missing)}")
        if column == "Pc":
            return method.Pc(method.counts, method.atom_count) / 1e6
        value = getattr(method, column)(method.counts)
        return value / 1000 if column == "Hfus" else value
