# mypy: ignore-errors
"""Writes small ThermoML files. Their numbers are made up."""

COMPOUNDS = {
    1: ("CO2", "InChI=1S/CO2/c2-1-3", ["carbon dioxide"]),
    2: (
        "C7H6O2",
        "InChI=1S/C7H6O2/c8-7(9)6-4-2-1-3-5-6/h1-5H,(H,8,9)",
        ["benzenecarboxylic acid", "benzoic acid"],
    ),
    3: ("C2H6O", "InChI=1S/C2H6O/c1-2-3/h3H,2H2,1H3", ["ethanol"]),
    4: ("C12H10", "InChI=1S/C12H10/c1-3-7-11(8-4-1)12-9-5-2-6-10-12/h1-10H", ["biphenyl"]),
}
CO2, ACID, ETHANOL, BIPHENYL = COMPOUNDS
FLUID = "Fluid (supercritical or subcritical phases)"
T, P, Y = ("Temperature, K", None), ("Pressure, kPa", None), ("Mole fraction", ACID)
ROWS = [(313.15, 12000, 0.0011), (313.15, 16000, 0.0018), (313.15, 20000, 0.0024)]


def _ref(number):
    return f"<RegNum><nOrgNum>{number}</nOrgNum></RegNum>" if number else ""


def block(
    rows=ROWS,
    columns=(T, P, Y),
    components=(CO2, ACID),
    phases=((FLUID, None), ("Crystal", ACID)),
    uncertainty=None,
):
    """The last column is the property; the others are variables."""
    *variables, (name, component) = columns
    xml = "".join(f"<Component>{_ref(number)}</Component>" for number in components)
    xml += f"""<Property><nPropNumber>1</nPropNumber><Property-MethodID><PropertyGroup><Group>
        <ePropName>{name}</ePropName><sMethodName>gravimetric:UFactor:2</sMethodName>
        </Group></PropertyGroup>{_ref(component)}</Property-MethodID>
        <PropPhaseID><ePropPhase>{phases[0][0]}</ePropPhase></PropPhaseID><CombinedUncertainty>
        <nCombUncertLevOfConfid>95</nCombUncertLevOfConfid></CombinedUncertainty></Property>"""
    xml += "".join(f"<PhaseID><ePhase>{p}</ePhase>{_ref(of)}</PhaseID>" for p, of in phases)
    for number, (name, component) in enumerate(variables, 1):
        xml += f"""<Variable><nVarNumber>{number}</nVarNumber><VariableID><VariableType>
            <eKind>{name}</eKind></VariableType>{_ref(component)}</VariableID></Variable>"""
    spread = (
        f"<nCombExpandUncertValue>{uncertainty}</nCombExpandUncertValue>" if uncertainty else ""
    )
    for *values, measured in rows:
        xml += "<NumValues>"
        for number, value in enumerate(values, 1):
            xml += f"""<VariableValue><nVarNumber>{number}</nVarNumber>
                <nVarValue>{value}</nVarValue></VariableValue>"""
        xml += f"""<PropertyValue><nPropNumber>1</nPropNumber><nPropValue>{measured}</nPropValue>
            <nPropDigits>2</nPropDigits><CombinedUncertainty>{spread}</CombinedUncertainty>
            </PropertyValue></NumValues>"""
    return xml


def article(*blocks, doi="10.5555/example", compounds=tuple(COMPOUNDS)):
    xml = f"""<?xml version="1.0"?><DataReport xmlns="http://www.iupac.org/namespaces/ThermoML">
        <Citation><sPubName>Test Data</sPubName><yrPubYr>2020</yrPubYr><sTitle>Made-up data</sTitle>
        <sAbstract>Not to be stored</sAbstract><sDOI>{doi}</sDOI></Citation>"""
    for number in compounds:
        formula, inchi, names = COMPOUNDS[number]
        xml += f"<Compound>{_ref(number)}<sStandardInChI>{inchi}</sStandardInChI>"
        xml += "".join(f"<sCommonName>{name}</sCommonName>" for name in names)
        xml += f"<sFormulaMolec>{formula}</sFormulaMolec></Compound>"
    for number, content in enumerate(blocks or [block()], 1):
        xml += f"<PureOrMixtureData><nPureOrMixtureDataNumber>{number}</nPureOrMixtureDataNumber>"
        xml += f"{content}</PureOrMixtureData>"
    return f"{xml}</DataReport>".encode()
