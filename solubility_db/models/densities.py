from django.db import models

from solubility_db.models.fields import QuantityField, positive


class CO2Density(models.Model):
    """Pure CO2 at one state."""

    temperature_k = QuantityField("T (K)")
    pressure_mpa = QuantityField("P (MPa)")
    density_kg_m3 = QuantityField("ρ (kg/m³)")
    phase = models.CharField(max_length=30)
    equation = models.CharField(max_length=100)
    library_version = models.CharField(max_length=40)

    class Meta:
        verbose_name = "CO2 density"
        verbose_name_plural = "CO2 densities"
        constraints = [
            *positive("density", "temperature_k", "pressure_mpa", "density_kg_m3"),
            models.UniqueConstraint(
                fields=["temperature_k", "pressure_mpa"], name="density_state_unique"
            ),
        ]

    def __str__(self) -> str:
        return f"{self.density_kg_m3:.1f} kg/m³"
