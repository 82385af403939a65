"""How a fit is to be made: the model, the objective and the model's options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from solubility_models import OBJECTIVES, InvalidOptionError, get_model, list_models

DEFAULT_OBJECTIVE = "aard"


@dataclass(frozen=True)
class Method:
    model: str
    objective: str
    options: dict[str, Any]

    @classmethod
    def checked(
        cls,
        key: str,
        objective: str = DEFAULT_OBJECTIVE,
        options: Mapping[str, Any] | None = None,
    ) -> Self:
        """With every option spelt out, so that equal requests have equal hashes."""
        model = get_model(key)
        if objective not in OBJECTIVES:
            raise InvalidOptionError(f"The objective must be one of {', '.join(OBJECTIVES)}.")
        chosen = {name: values[0] for name, values in model.options.items()} | dict(options or {})
        for name, value in chosen.items():
            if name not in model.options:
                known = ", ".join(model.options)
                raise InvalidOptionError(f"{model.key} has no option {name!r}. It has: {known}.")
            if value not in model.options[name]:
                allowed = ", ".join(map(str, model.options[name]))
                raise InvalidOptionError(f"{name} must be one of {allowed}, not {value!r}.")
        return cls(model.key, objective, chosen)


def choose_methods(
    keys: Sequence[str] = (),
    objective: str = DEFAULT_OBJECTIVE,
    options: Mapping[str, Any] | None = None,
) -> list[Method]:
    """The models named, or else every correlation."""
    keys = keys or [model.key for model in list_models() if model.family == "correlation"]
    return [Method.checked(key, objective, options) for key in dict.fromkeys(keys)]
