"""The molar volume of a crystal from the increments of Immirzi and Perini (1977), in Å³."""

from typing import Any

from .structure import Molecule, no_group_for

_CM3_MOL_PER_CUBIC_ANGSTROM = 0.602214
_HYDROGEN = 6.9
_ANY_BONDING = {"S": 23.8, "F": 12.8, "Cl": 26.7, "Br": 33.0, "I": 45.0}
# By the number of π bonds at the atom.
_BY_BONDING = {"C": (11.0, 13.7, 15.3), "N": (7.2, 12.8, 16.0), "O": (9.2, 14.0)}
_FRAMES = (("c1ccc2ccccc2c1", 123.7), ("c1ccccc1", 75.2))
_HYDROGEN_BONDS = (("[CX3](=O)[OX2H1]", -2.6), ("[#6X3](=O)[#7;!H0]", -2.8))
_SATURATED_RING = -3.0


def immirzi_perini_cm3_mol(molecule: Molecule) -> float:
    from rdkit import Chem

    def matches(smarts: str) -> tuple[tuple[int, ...], ...]:
        return molecule.GetSubstructMatches(Chem.MolFromSmarts(smarts))

    volume, framed = 0.0, set[int]()
    for smarts, increment in _FRAMES:
        for atoms in matches(smarts):
            if framed.isdisjoint(atoms):
                framed.update(atoms)
                volume += increment
    kekule = Chem.Mol(molecule)
    Chem.Kekulize(kekule, clearAromaticFlags=True)
    increments = {a.GetIdx(): _increment(a) for a in kekule.GetAtoms() if a.GetIdx() not in framed}
    known = {index: value for index, value in increments.items() if value is not None}
    if len(known) < len(increments):
        raise no_group_for(molecule, [*framed, *known])
    volume += sum(known.values())
    volume += _HYDROGEN * sum(atom.GetTotalNumHs() for atom in molecule.GetAtoms())
    for bonds in molecule.GetRingInfo().BondRings():
        aromatic = all(molecule.GetBondWithIdx(bond).GetIsAromatic() for bond in bonds)
        if len(bonds) in (5, 6) and not aromatic:
            volume += _SATURATED_RING
    for smarts, increment in _HYDROGEN_BONDS:
        volume += increment * len(matches(smarts))
    return volume * _CM3_MOL_PER_CUBIC_ANGSTROM


def _increment(atom: Any) -> float | None:
    symbol = atom.GetSymbol()
    pi_bonds = sum(int(bond.GetBondTypeAsDouble()) - 1 for bond in atom.GetBonds())
    if symbol == "O" and atom.GetFormalCharge() == -1:
        pi_bonds = 1  # The two oxygens of a nitro group are alike.
    if pi_bonds < len(choices := _BY_BONDING.get(symbol, ())):
        return choices[pi_bonds]
    return _ANY_BONDING.get(symbol)
