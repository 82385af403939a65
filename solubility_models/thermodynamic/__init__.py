"""Equations of state and expanded-liquid models of a solid in CO2."""
