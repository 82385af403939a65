"""The three objectives, and a damped Gauss-Newton descent that serves them all."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

OBJECTIVES = ("aard", "log-least-squares", "weighted-least-squares")

# Coefficients -> y at each point and its derivatives, one row a coefficient. NaN forbids them.
Curve = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Objective:
    """`scale` divides the errors in y: it is y itself, or its standard uncertainty."""

    key: str
    measured: Floats
    scale: Floats

    def cost(self, calculated: Floats) -> float:
        errors = self._errors(calculated)
        total = float(np.abs(errors).sum() if self.key == "aard" else errors @ errors)
        return total if total < np.inf else np.inf

    def minimise(self, curve: Curve, start: Floats, steps: int = 200) -> tuple[Floats, float]:
        """The nearest minimum and its cost. The AARD is approached by reweighted squares."""
        best, damping = start, 1e-6
        calculated, derivatives = curve(best)
        cost = self.cost(calculated)
        for _ in range(steps if 0 < cost < np.inf else 0):
            errors = self._errors(calculated)
            jacobian = derivatives / (calculated if self.key == "log-least-squares" else self.scale)
            weighted = jacobian
            if self.key == "aard":
                weighted = jacobian / np.maximum(np.abs(errors), 1e-4 * cost / errors.size)
            curvature, gradient = weighted @ jacobian.T, weighted @ errors
            ridge = np.diag(curvature.diagonal() + 1e-300)
            while damping < 1e8:
                trial = best - np.linalg.solve(curvature + damping * ridge, gradient)
                calculated, derivatives = curve(trial)
                if (reached := self.cost(calculated)) < cost:
                    break
                damping *= 10
            else:
                break
            gain, best, cost, damping = 1 - reached / cost, trial, reached, max(damping / 10, 1e-13)
            if gain < (1e-6 if self.key == "aard" else 1e-13):
                break
        return best, cost

    def _errors(self, calculated: Floats) -> Floats:
        if self.key == "log-least-squares":
            return np.log(calculated / self.measured)
        return (calculated - self.measured) / self.scale
