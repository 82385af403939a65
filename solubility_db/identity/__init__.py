"""Which compound is meant: by InChIKey, then CAS number, then name or synonym, all offline."""

from solubility_db.identity.matching import (
    IdentityError,
    find_compound,
    molar_mass_of,
    resolve_compound,
)
from solubility_db.identity.merging import merge_compounds

__all__ = ["IdentityError", "find_compound", "merge_compounds", "molar_mass_of", "resolve_compound"]
