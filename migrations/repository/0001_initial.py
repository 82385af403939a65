import django.core.serializers.json
import django.core.validators
import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.db import migrations, models

import solubility_db.models.compounds
import solubility_db.models.fields
import solubility_db.models.fits
import solubility_db.models.sources


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("author", models.CharField(max_length=150)),
                ("reason", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="changes",
                        to="solubility_db.revision",
                    ),
                ),
                ("record_type", models.CharField(max_length=40)),
                ("record_id", models.BigIntegerField()),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("created", "Created"),
                            ("updated", "Updated"),
                            ("deleted", "Deleted"),
                        ],
                        max_length=7,
                    ),
                ),
                (
                    "before",
                    models.JSONField(
                        default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
                (
                    "after",
                    models.JSONField(
                        default=dict, encoder=django.core.serializers.json.DjangoJSONEncoder
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["record_type", "record_id"], name="change_record")
                ],
            },
        ),
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "slug",
                    models.SlugField(
                        blank=True,
                        help_text="Its name in URLs and scripts. Made for you if left empty.",
                        max_length=80,
                        unique=True,
                    ),
                ),
                (
                    "doi",
                    models.CharField(
                        blank=True,
                        max_length=200,
                        validators=[solubility_db.models.sources.validate_doi],
                        verbose_name="DOI",
                    ),
                ),
                ("title", models.TextField(blank=True)),
                (
                    "authors",
                    models.TextField(
                        blank=True, help_text="Family name first; semicolons between."
                    ),
                ),
                ("journal", models.CharField(blank=True, max_length=300)),
                ("year", models.PositiveSmallIntegerField(blank=True, null=True)),
                ("volume", models.CharField(blank=True, max_length=40)),
                ("pages", models.CharField(blank=True, max_length=40)),
                ("notes", models.TextField(blank=True)),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("doi"),
                        condition=models.Q(("doi", ""), _negated=True),
                        name="source_doi_unique",
                        violation_error_message="Another source has this DOI.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Compound",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "slug",
                    models.SlugField(
                        blank=True,
                        help_text="Its name in URLs and scripts. Made for you if left empty.",
                        max_length=80,
                        unique=True,
                    ),
                ),
                ("name", models.CharField(max_length=500)),
                ("folded_name", models.TextField(blank=True, db_index=True, editable=False)),
                (
                    "cas",
                    models.CharField(
                        blank=True,
                        db_index=True,
                        max_length=12,
                        validators=[solubility_db.models.compounds.validate_cas],
                        verbose_name="CAS number",
                    ),
                ),
                ("formula", models.CharField(blank=True, max_length=200)),
                (
                    "molar_mass_g_mol",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="molar mass (g/mol)"
                    ),
                ),
                ("smiles", models.TextField(blank=True, verbose_name="SMILES")),
                ("inchi", models.TextField(blank=True, verbose_name="InChI")),
                (
                    "inchikey",
                    models.CharField(
                        blank=True,
                        max_length=27,
                        validators=[
                            django.core.validators.RegexValidator(
                                "^[A-Z]{14}-[A-Z]{10}-[A-Z]$", "This is not an InChIKey."
                            )
                        ],
                        verbose_name="InChIKey",
                    ),
                ),
                ("notes", models.TextField(blank=True)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("name", ""), _negated=True),
                        name="compound_name_valid",
                        violation_error_message="name must not be empty.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("molar_mass_g_mol__gt", 0), ("molar_mass_g_mol__lt", 1e30)
                        ),
                        name="compound_molar_mass_g_mol_valid",
                        violation_error_message="molar_mass_g_mol must be above zero.",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("inchikey", ""), _negated=True),
                        fields=("inchikey",),
                        name="compound_inchikey_unique",
                        violation_error_message="Another compound has this InChIKey.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Synonym",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "compound",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="synonyms",
                        to="solubility_db.compound",
                    ),
                ),
                ("name", models.CharField(max_length=500)),
                ("folded_name", models.TextField(blank=True, db_index=True, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("name", "Name"),
                            ("former-slug", "slug of a compound merged into this one"),
                        ],
                        default="name",
                        max_length=11,
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("name", ""), _negated=True),
                        name="synonym_name_valid",
                        violation_error_message="name must not be empty.",
                    ),
                    models.UniqueConstraint(
                        fields=("compound", "name", "kind"), name="synonym_unique"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="CompoundClass",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "slug",
                    models.SlugField(
                        blank=True,
                        help_text="Its name in URLs and scripts. Made for you if left empty.",
                        max_length=80,
                        unique=True,
                    ),
                ),
                ("name", models.CharField(max_length=100, unique=True)),
                ("description", models.TextField(blank=True)),
            ],
            options={
                "verbose_name": "class",
                "verbose_name_plural": "classes",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("name", ""), _negated=True),
                        name="class_name_valid",
                        violation_error_message="name must not be empty.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="ClassMembership",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "compound",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="memberships",
                        to="solubility_db.compound",
                    ),
                ),
                (
                    "compound_class",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="solubility_db.compoundclass",
                        verbose_name="class",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to="solubility_db.source",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("compound", "compound_class", "source"), name="membership_unique"
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("source", None)),
                        fields=("compound", "compound_class"),
                        name="membership_without_source_unique",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="PropertySet",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "compound",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="property_sets",
                        to="solubility_db.compound",
                    ),
                ),
                ("name", models.CharField(max_length=100)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("published", "Published"),
                            ("curated", "Curated"),
                            ("estimated", "Estimated"),
                        ],
                        default="curated",
                        max_length=9,
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="property_sets",
                        to="solubility_db.source",
                    ),
                ),
                ("notes", models.TextField(blank=True)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("name", ""), _negated=True),
                        name="property_set_name_valid",
                        violation_error_message="name must not be empty.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("kind__in", ["published", "curated", "estimated"])),
                        name="property_set_kind_valid",
                        violation_error_message="kind must be one of published, curated, estimated.",
                    ),
                    models.UniqueConstraint(
                        fields=("compound", "name"), name="property_set_unique"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="SoluteProperty",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "property_set",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="properties",
                        to="solubility_db.propertyset",
                    ),
                ),
                (
                    "quantity",
                    models.CharField(
                        choices=[
                            ("boiling_point_k", "boiling point (K)"),
                            ("melting_point_k", "melting point (K)"),
                            ("critical_temperature_k", "critical temperature (K)"),
                            ("critical_pressure_mpa", "critical pressure (MPa)"),
                            ("acentric_factor", "acentric factor"),
                            ("solid_volume_cm3_mol", "solid volume (cm³/mol)"),
                            ("fusion_enthalpy_kj_mol", "enthalpy of fusion (kJ/mol)"),
                            ("sublimation_pressure_pa", "sublimation pressure (Pa)"),
                            ("pc_saft_m", "PC-SAFT m"),
                            ("pc_saft_sigma_angstrom", "PC-SAFT σ (Å)"),
                            ("pc_saft_epsilon_k", "PC-SAFT ε/k (K)"),
                        ],
                        max_length=30,
                    ),
                ),
                (
                    "temperature_k",
                    solubility_db.models.fields.QuantityField(
                        blank=True,
                        help_text="For a sublimation pressure only.",
                        null=True,
                        verbose_name="T (K)",
                    ),
                ),
                (
                    "value",
                    solubility_db.models.fields.QuantityField(
                        help_text="In the quantity's unit, after any correction."
                    ),
                ),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("measured", "Measured"),
                            ("published-estimate", "published estimate"),
                            ("our-estimate", "our estimate"),
                            ("inferred", "Inferred"),
                            ("fitted", "Fitted"),
                        ],
                        max_length=18,
                    ),
                ),
                ("method", models.CharField(blank=True, max_length=200)),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="properties",
                        to="solubility_db.source",
                    ),
                ),
                ("printed", models.JSONField(blank=True, default=dict, editable=False)),
                ("corrections", models.JSONField(blank=True, default=dict, editable=False)),
                ("notes", models.TextField(blank=True)),
            ],
            options={
                "verbose_name_plural": "solute properties",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "quantity__in",
                                [
                                    "boiling_point_k",
                                    "melting_point_k",
                                    "critical_temperature_k",
                                    "critical_pressure_mpa",
                                    "acentric_factor",
                                    "solid_volume_cm3_mol",
                                    "fusion_enthalpy_kj_mol",
                                    "sublimation_pressure_pa",
                                    "pc_saft_m",
                                    "pc_saft_sigma_angstrom",
                                    "pc_saft_epsilon_k",
                                ],
                            )
                        ),
                        name="property_quantity_valid",
                        violation_error_message="quantity must be one of boiling_point_k, melting_point_k, critical_temperature_k, critical_pressure_mpa, acentric_factor, solid_volume_cm3_mol, fusion_enthalpy_kj_mol, sublimation_pressure_pa, pc_saft_m, pc_saft_sigma_angstrom, pc_saft_epsilon_k.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "origin__in",
                                [
                                    "measured",
                                    "published-estimate",
                                    "our-estimate",
                                    "inferred",
                                    "fitted",
                                ],
                            )
                        ),
                        name="property_origin_valid",
                        violation_error_message="origin must be one of measured, published-estimate, our-estimate, inferred, fitted.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("value__gt", -1e30), ("value__lt", 1e30)),
                        name="property_value_valid",
                        violation_error_message="value must be finite.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("temperature_k__gt", 0), ("temperature_k__lt", 1e30)),
                        name="property_temperature_k_valid",
                        violation_error_message="temperature_k must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("value__gt", 0), ("quantity", "acentric_factor"), _connector="OR"
                        ),
                        name="property_positive",
                        violation_error_message="This quantity must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                ("quantity", "sublimation_pressure_pa"),
                                ("temperature_k__isnull", False),
                            ),
                            models.Q(
                                models.Q(("quantity", "sublimation_pressure_pa"), _negated=True),
                                ("temperature_k__isnull", True),
                            ),
                            _connector="OR",
                        ),
                        name="property_temperature_where_needed",
                        violation_error_message="Give a temperature for a sublimation pressure alone.",
                    ),
                    models.UniqueConstraint(
                        fields=("property_set", "quantity", "temperature_k"),
                        name="property_at_t_unique",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("temperature_k", None)),
                        fields=("property_set", "quantity"),
                        name="property_unique",
                        violation_error_message="This set already has that quantity.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Apparatus",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200)),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="apparatus",
                        to="solubility_db.source",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        blank=True, help_text="Such as static or flow.", max_length=200
                    ),
                ),
                (
                    "analysis",
                    models.CharField(
                        blank=True, help_text="Such as UV-Vis at 270 nm.", max_length=200
                    ),
                ),
                (
                    "cell_volume_ml",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="cell volume (mL)"
                    ),
                ),
                (
                    "loop_volume_ul",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="loop volume (µL)"
                    ),
                ),
                (
                    "vial_volume_ml",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="vial volume (mL)"
                    ),
                ),
                (
                    "equilibration_time_min",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="equilibration time (min)"
                    ),
                ),
                (
                    "temperature_uncertainty_k",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="u(T) (K)"
                    ),
                ),
                (
                    "pressure_uncertainty_mpa",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="u(P) (MPa)"
                    ),
                ),
                ("notes", models.TextField(blank=True)),
            ],
            options={
                "verbose_name_plural": "apparatus",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("name", ""), _negated=True),
                        name="apparatus_name_valid",
                        violation_error_message="name must not be empty.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("cell_volume_ml__gt", 0), ("cell_volume_ml__lt", 1e30)),
                        name="apparatus_cell_volume_ml_valid",
                        violation_error_message="cell_volume_ml must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("loop_volume_ul__gt", 0), ("loop_volume_ul__lt", 1e30)),
                        name="apparatus_loop_volume_ul_valid",
                        violation_error_message="loop_volume_ul must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("vial_volume_ml__gt", 0), ("vial_volume_ml__lt", 1e30)),
                        name="apparatus_vial_volume_ml_valid",
                        violation_error_message="vial_volume_ml must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("equilibration_time_min__gte", 0), ("equilibration_time_min__lt", 1e30)
                        ),
                        name="apparatus_equilibration_time_min_valid",
                        violation_error_message="equilibration_time_min must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("temperature_uncertainty_k__gte", 0),
                            ("temperature_uncertainty_k__lt", 1e30),
                        ),
                        name="apparatus_temperature_uncertainty_k_valid",
                        violation_error_message="temperature_uncertainty_k must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("pressure_uncertainty_mpa__gte", 0),
                            ("pressure_uncertainty_mpa__lt", 1e30),
                        ),
                        name="apparatus_pressure_uncertainty_mpa_valid",
                        violation_error_message="pressure_uncertainty_mpa must not be negative.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Validation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "apparatus",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="validations",
                        to="solubility_db.apparatus",
                    ),
                ),
                (
                    "compound",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="validations",
                        to="solubility_db.compound",
                        verbose_name="reference solute",
                    ),
                ),
                ("notes", models.TextField(blank=True)),
                ("verdict", models.CharField(blank=True, editable=False, max_length=30)),
                ("comparison", models.JSONField(blank=True, default=dict, editable=False)),
            ],
        ),
        migrations.CreateModel(
            name="ValidationPoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "validation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="points",
                        to="solubility_db.validation",
                    ),
                ),
                (
                    "literature_source",
                    models.ForeignKey(
                        blank=True,
                        help_text="Empty for the apparatus's own run.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="validation_points",
                        to="solubility_db.source",
                    ),
                ),
                ("temperature_k", solubility_db.models.fields.QuantityField(verbose_name="T (K)")),
                ("pressure_mpa", solubility_db.models.fields.QuantityField(verbose_name="P (MPa)")),
                ("mole_fraction", solubility_db.models.fields.QuantityField(verbose_name="y")),
                (
                    "standard_deviation",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="SD of y"
                    ),
                ),
                (
                    "expanded_uncertainty",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="U(y)"
                    ),
                ),
                ("printed", models.JSONField(blank=True, default=dict, editable=False)),
            ],
            options={
                "ordering": ["pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("temperature_k__gt", 0), ("temperature_k__lt", 1e30)),
                        name="validation_point_temperature_k_valid",
                        violation_error_message="temperature_k must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("pressure_mpa__gt", 0), ("pressure_mpa__lt", 1e30)),
                        name="validation_point_pressure_mpa_valid",
                        violation_error_message="pressure_mpa must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("mole_fraction__gt", 0), ("mole_fraction__lt", 1e30)),
                        name="validation_point_mole_fraction_valid",
                        violation_error_message="mole_fraction must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("standard_deviation__gte", 0), ("standard_deviation__lt", 1e30)
                        ),
                        name="validation_point_standard_deviation_valid",
                        violation_error_message="standard_deviation must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("expanded_uncertainty__gte", 0), ("expanded_uncertainty__lt", 1e30)
                        ),
                        name="validation_point_expanded_uncertainty_valid",
                        violation_error_message="expanded_uncertainty must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("mole_fraction__lt", 1)),
                        name="validation_point_is_fraction",
                        violation_error_message="mole_fraction must be below 1.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="CO2Density",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("temperature_k", solubility_db.models.fields.QuantityField(verbose_name="T (K)")),
                ("pressure_mpa", solubility_db.models.fields.QuantityField(verbose_name="P (MPa)")),
                (
                    "density_kg_m3",
                    solubility_db.models.fields.QuantityField(verbose_name="ρ (kg/m³)"),
                ),
                ("phase", models.CharField(max_length=30)),
                ("equation", models.CharField(max_length=100)),
                ("library_version", models.CharField(max_length=40)),
            ],
            options={
                "verbose_name": "CO2 density",
                "verbose_name_plural": "CO2 densities",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("temperature_k__gt", 0), ("temperature_k__lt", 1e30)),
                        name="density_temperature_k_valid",
                        violation_error_message="temperature_k must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("pressure_mpa__gt", 0), ("pressure_mpa__lt", 1e30)),
                        name="density_pressure_mpa_valid",
                        violation_error_message="pressure_mpa must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("density_kg_m3__gt", 0), ("density_kg_m3__lt", 1e30)),
                        name="density_density_kg_m3_valid",
                        violation_error_message="density_kg_m3 must be above zero.",
                    ),
                    models.UniqueConstraint(
                        fields=("temperature_k", "pressure_mpa"), name="density_state_unique"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Import",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("file_name", models.CharField(max_length=500)),
                ("sha256", models.CharField(db_index=True, max_length=64)),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="imports",
                        to="solubility_db.revision",
                    ),
                ),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("report", models.JSONField(blank=True, default=dict)),
                ("undone_at", models.DateTimeField(blank=True, null=True)),
            ],
        ),
        migrations.CreateModel(
            name="LoadedFixture",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=300, unique=True)),
                ("record_id", models.BigIntegerField(null=True)),
                ("values", models.JSONField(default=dict)),
            ],
        ),
        migrations.CreateModel(
            name="Dataset",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "compound",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="datasets",
                        to="solubility_db.compound",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="datasets",
                        to="solubility_db.source",
                    ),
                ),
                (
                    "locator",
                    models.CharField(
                        blank=True,
                        help_text="Where in the source, such as Table 2.",
                        max_length=200,
                    ),
                ),
                (
                    "apparatus",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="datasets",
                        to="solubility_db.apparatus",
                    ),
                ),
                (
                    "cosolvent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="datasets_as_cosolvent",
                        to="solubility_db.compound",
                    ),
                ),
                (
                    "second_solute",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="datasets_as_second_solute",
                        to="solubility_db.compound",
                    ),
                ),
                (
                    "reported_molar_mass_g_mol",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="molar mass as reported (g/mol)"
                    ),
                ),
                ("notes", models.TextField(blank=True)),
                (
                    "imported_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="datasets",
                        to="solubility_db.import",
                    ),
                ),
                (
                    "revision",
                    models.BigIntegerField(
                        default=0,
                        editable=False,
                        help_text="The last revision that touched this dataset.",
                    ),
                ),
                ("grade", models.CharField(blank=True, editable=False, max_length=1)),
                ("grade_reasons", models.JSONField(blank=True, default=list, editable=False)),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("reported_molar_mass_g_mol__gt", 0),
                            ("reported_molar_mass_g_mol__lt", 1e30),
                        ),
                        name="dataset_reported_molar_mass_g_mol_valid",
                        violation_error_message="reported_molar_mass_g_mol must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("cosolvent", models.F("compound")), _negated=True),
                            models.Q(("second_solute", models.F("compound")), _negated=True),
                        ),
                        name="dataset_components_differ",
                        violation_error_message="The solute cannot be its own cosolvent or second solute.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Measurement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="solubility_db.dataset",
                    ),
                ),
                ("temperature_k", solubility_db.models.fields.QuantityField(verbose_name="T (K)")),
                ("pressure_mpa", solubility_db.models.fields.QuantityField(verbose_name="P (MPa)")),
                (
                    "mole_fraction",
                    solubility_db.models.fields.QuantityField(
                        help_text="Empty only where the printed amount cannot be converted.",
                        null=True,
                        verbose_name="y",
                    ),
                ),
                (
                    "standard_deviation",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="SD of y"
                    ),
                ),
                (
                    "standard_deviation_kind",
                    models.CharField(
                        blank=True,
                        choices=[("sample", "of the replicates"), ("mean", "of their mean")],
                        max_length=6,
                        verbose_name="kind of SD",
                    ),
                ),
                ("replicates", models.PositiveSmallIntegerField(blank=True, null=True)),
                (
                    "expanded_uncertainty",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="U(y)"
                    ),
                ),
                (
                    "coverage_factor",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="k"
                    ),
                ),
                (
                    "temperature_uncertainty_k",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="U(T) (K)"
                    ),
                ),
                (
                    "pressure_uncertainty_mpa",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="U(P) (MPa)"
                    ),
                ),
                (
                    "reported_density_kg_m3",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="reported ρ (kg/m³)"
                    ),
                ),
                (
                    "reported_solubility_g_l",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="reported S (g/L)"
                    ),
                ),
                (
                    "cosolvent_mole_fraction",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="y of cosolvent"
                    ),
                ),
                (
                    "second_solute_mole_fraction",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="y of second solute"
                    ),
                ),
                (
                    "density",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        help_text="Empty where CO2 is not a fluid.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="solubility_db.co2density",
                    ),
                ),
                (
                    "printed",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        editable=False,
                        help_text="By field: text, unit and value.",
                    ),
                ),
                (
                    "corrections",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        editable=False,
                        help_text="By field: why it is not as printed.",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[("ok", "ok"), ("flagged", "flagged"), ("excluded", "excluded")],
                        default="ok",
                        editable=False,
                        max_length=8,
                    ),
                ),
                (
                    "exclusion_reason",
                    models.TextField(blank=True, help_text="Giving one excludes the point."),
                ),
                ("notes", models.TextField(blank=True)),
            ],
            options={
                "indexes": [
                    models.Index(fields=["temperature_k", "id"], name="measurement_temperature_k"),
                    models.Index(fields=["pressure_mpa", "id"], name="measurement_pressure_mpa"),
                    models.Index(fields=["mole_fraction", "id"], name="measurement_mole_fraction"),
                    models.Index(fields=["status", "id"], name="measurement_status"),
                ],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("status__in", ["ok", "flagged", "excluded"])),
                        name="measurement_status_valid",
                        violation_error_message="status must be one of ok, flagged, excluded.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("standard_deviation_kind__in", ["", "sample", "mean"])),
                        name="measurement_standard_deviation_kind_valid",
                        violation_error_message="standard_deviation_kind must be one of sample, mean.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("temperature_k__gt", -1e30), ("temperature_k__lt", 1e30)
                        ),
                        name="measurement_temperature_k_valid",
                        violation_error_message="temperature_k must be finite.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("pressure_mpa__gt", -1e30), ("pressure_mpa__lt", 1e30)),
                        name="measurement_pressure_mpa_valid",
                        violation_error_message="pressure_mpa must be finite.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("mole_fraction__gt", -1e30), ("mole_fraction__lt", 1e30)
                        ),
                        name="measurement_mole_fraction_valid",
                        violation_error_message="mole_fraction must be finite.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("reported_density_kg_m3__gt", -1e30),
                            ("reported_density_kg_m3__lt", 1e30),
                        ),
                        name="measurement_reported_density_kg_m3_valid",
                        violation_error_message="reported_density_kg_m3 must be finite.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("reported_solubility_g_l__gt", -1e30),
                            ("reported_solubility_g_l__lt", 1e30),
                        ),
                        name="measurement_reported_solubility_g_l_valid",
                        violation_error_message="reported_solubility_g_l must be finite.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("cosolvent_mole_fraction__gt", -1e30),
                            ("cosolvent_mole_fraction__lt", 1e30),
                        ),
                        name="measurement_cosolvent_mole_fraction_valid",
                        violation_error_message="cosolvent_mole_fraction must be finite.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("second_solute_mole_fraction__gt", -1e30),
                            ("second_solute_mole_fraction__lt", 1e30),
                        ),
                        name="measurement_second_solute_mole_fraction_valid",
                        violation_error_message="second_solute_mole_fraction must be finite.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("status", "ok"), _negated=True),
                            models.Q(
                                ("mole_fraction__gt", 0),
                                ("mole_fraction__isnull", False),
                                ("mole_fraction__lt", 1),
                                ("pressure_mpa__gt", 0),
                                ("temperature_k__gt", 0),
                            ),
                            _connector="OR",
                        ),
                        name="measurement_in_use_is_possible",
                        violation_error_message="A point in use needs T > 0, P > 0 and 0 < y < 1.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("standard_deviation__gte", 0), ("standard_deviation__lt", 1e30)
                        ),
                        name="measurement_standard_deviation_valid",
                        violation_error_message="standard_deviation must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("expanded_uncertainty__gte", 0), ("expanded_uncertainty__lt", 1e30)
                        ),
                        name="measurement_expanded_uncertainty_valid",
                        violation_error_message="expanded_uncertainty must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("temperature_uncertainty_k__gte", 0),
                            ("temperature_uncertainty_k__lt", 1e30),
                        ),
                        name="measurement_temperature_uncertainty_k_valid",
                        violation_error_message="temperature_uncertainty_k must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("pressure_uncertainty_mpa__gte", 0),
                            ("pressure_uncertainty_mpa__lt", 1e30),
                        ),
                        name="measurement_pressure_uncertainty_mpa_valid",
                        violation_error_message="pressure_uncertainty_mpa must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("coverage_factor__gt", 0), ("coverage_factor__lt", 1e30)
                        ),
                        name="measurement_coverage_factor_valid",
                        violation_error_message="coverage_factor must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(("status", "excluded"), _negated=True),
                            models.Q(("exclusion_reason", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="measurement_exclusion_has_reason",
                        violation_error_message="Excluding a point needs a reason.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="ReportedSummary",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "compound",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="summaries",
                        to="solubility_db.compound",
                    ),
                ),
                (
                    "cited_source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="summaries_cited_in",
                        to="solubility_db.source",
                    ),
                ),
                (
                    "citing_source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="summaries_quoted",
                        to="solubility_db.source",
                    ),
                ),
                (
                    "locator",
                    models.CharField(
                        blank=True, help_text="Where in the citing source.", max_length=200
                    ),
                ),
                ("printed_name", models.CharField(blank=True, max_length=500)),
                ("printed_formula", models.CharField(blank=True, max_length=200)),
                (
                    "reported_molar_mass_g_mol",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="molar mass as reported (g/mol)"
                    ),
                ),
                (
                    "temperature_min_k",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="lowest T (K)"
                    ),
                ),
                (
                    "temperature_max_k",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="highest T (K)"
                    ),
                ),
                (
                    "pressure_min_mpa",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="lowest P (MPa)"
                    ),
                ),
                (
                    "pressure_max_mpa",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="highest P (MPa)"
                    ),
                ),
                (
                    "mole_fraction_min",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="lowest y"
                    ),
                ),
                (
                    "mole_fraction_max",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="highest y"
                    ),
                ),
                (
                    "crossover",
                    models.CharField(
                        choices=[
                            ("found", "Found"),
                            ("none", "none in the measured range"),
                            ("unknown", "not stated"),
                        ],
                        default="unknown",
                        max_length=7,
                    ),
                ),
                (
                    "crossover_min_mpa",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="crossover from (MPa)"
                    ),
                ),
                (
                    "crossover_max_mpa",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="crossover to (MPa)"
                    ),
                ),
                ("printed", models.JSONField(blank=True, default=dict, editable=False)),
                ("notes", models.TextField(blank=True)),
            ],
            options={
                "verbose_name_plural": "reported summaries",
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("crossover__in", ["found", "none", "unknown"])),
                        name="summary_crossover_valid",
                        violation_error_message="crossover must be one of found, none, unknown.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("temperature_min_k__gt", 0), ("temperature_min_k__lt", 1e30)
                        ),
                        name="summary_temperature_min_k_valid",
                        violation_error_message="temperature_min_k must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("pressure_min_mpa__gt", 0), ("pressure_min_mpa__lt", 1e30)
                        ),
                        name="summary_pressure_min_mpa_valid",
                        violation_error_message="pressure_min_mpa must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("crossover_min_mpa__gt", 0), ("crossover_min_mpa__lt", 1e30)
                        ),
                        name="summary_crossover_min_mpa_valid",
                        violation_error_message="crossover_min_mpa must be above zero.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("mole_fraction_min__gte", 0), ("mole_fraction_min__lt", 1e30)
                        ),
                        name="summary_mole_fraction_min_valid",
                        violation_error_message="mole_fraction_min must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("mole_fraction_max__gte", 0), ("mole_fraction_max__lt", 1e30)
                        ),
                        name="summary_mole_fraction_max_valid",
                        violation_error_message="mole_fraction_max must not be negative.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("temperature_min_k__lte", models.F("temperature_max_k"))
                        ),
                        name="summary_temperature_min_k_in_order",
                        violation_error_message="temperature_min_k must not exceed temperature_max_k.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("pressure_min_mpa__lte", models.F("pressure_max_mpa"))),
                        name="summary_pressure_min_mpa_in_order",
                        violation_error_message="pressure_min_mpa must not exceed pressure_max_mpa.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("mole_fraction_min__lte", models.F("mole_fraction_max"))
                        ),
                        name="summary_mole_fraction_min_in_order",
                        violation_error_message="mole_fraction_min must not exceed mole_fraction_max.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("crossover_min_mpa__lte", models.F("crossover_max_mpa"))
                        ),
                        name="summary_crossover_min_mpa_in_order",
                        violation_error_message="crossover_min_mpa must not exceed crossover_max_mpa.",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Fit",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "dataset",
                    models.ForeignKey(
                        on_delete=solubility_db.models.fits.protect_published,
                        related_name="fits",
                        to="solubility_db.dataset",
                    ),
                ),
                ("model", models.CharField(max_length=60)),
                (
                    "origin",
                    models.CharField(
                        choices=[("published", "Published"), ("refit", "Refit")],
                        default="published",
                        max_length=9,
                    ),
                ),
                ("objective", models.CharField(blank=True, max_length=30)),
                ("options", models.JSONField(blank=True, default=dict)),
                ("parameters", models.JSONField(blank=True, default=dict)),
                (
                    "aard",
                    solubility_db.models.fields.QuantityField(
                        blank=True, null=True, verbose_name="AARD (%)"
                    ),
                ),
                ("statistics", models.JSONField(blank=True, default=dict)),
                ("notes", models.TextField(blank=True)),
                (
                    "aard_convention",
                    models.CharField(
                        choices=[("aard", "over N"), ("aard_dof", "over N − Q")],
                        default="aard",
                        max_length=8,
                        verbose_name="AARD convention",
                    ),
                ),
                (
                    "printed",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        help_text="Parameters, units and enthalpies as printed.",
                    ),
                ),
                ("audit", models.JSONField(blank=True, default=dict, editable=False)),
                (
                    "result",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        editable=False,
                        help_text="All that is needed to predict.",
                    ),
                ),
                (
                    "solute",
                    models.JSONField(
                        blank=True,
                        default=dict,
                        editable=False,
                        help_text="The properties used, with origins.",
                    ),
                ),
                ("inputs_hash", models.CharField(blank=True, editable=False, max_length=64)),
                ("code_version", models.CharField(blank=True, editable=False, max_length=40)),
                ("is_stale", models.BooleanField(default=False, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("origin__in", ["published", "refit"])),
                        name="fit_origin_valid",
                        violation_error_message="origin must be one of published, refit.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("aard__gte", 0), ("aard__lt", 1e30)),
                        name="fit_aard_valid",
                        violation_error_message="aard must not be negative.",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("origin", "refit")),
                        fields=("dataset", "model", "inputs_hash"),
                        name="refit_unique",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("check_key", models.CharField(db_index=True, max_length=60)),
                (
                    "severity",
                    models.CharField(
                        choices=[("error", "Error"), ("warning", "Warning"), ("note", "Note")],
                        max_length=7,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("accepted", "Accepted"),
                            ("dismissed", "Dismissed"),
                            ("excluded", "Excluded"),
                        ],
                        default="open",
                        max_length=9,
                    ),
                ),
                ("message", models.TextField()),
                ("correction", models.JSONField(blank=True, default=dict)),
                ("resolution_reason", models.TextField(blank=True)),
                (
                    "fingerprint",
                    models.CharField(
                        db_index=True,
                        help_text="Of the check and the data it looked at.",
                        max_length=64,
                    ),
                ),
                (
                    "compound",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="solubility_db.compound",
                    ),
                ),
                (
                    "dataset",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="solubility_db.dataset",
                    ),
                ),
                (
                    "summary",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="solubility_db.reportedsummary",
                    ),
                ),
                (
                    "validation",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="solubility_db.validation",
                    ),
                ),
                (
                    "fit",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="findings",
                        to="solubility_db.fit",
                    ),
                ),
                (
                    "measurements",
                    models.ManyToManyField(related_name="findings", to="solubility_db.measurement"),
                ),
            ],
            options={
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("severity__in", ["error", "warning", "note"])),
                        name="finding_severity_valid",
                        violation_error_message="severity must be one of error, warning, note.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("state__in", ["open", "accepted", "dismissed", "excluded"])
                        ),
                        name="finding_state_valid",
                        violation_error_message="state must be one of open, accepted, dismissed, excluded.",
                    ),
                ],
            },
        ),
    ]
