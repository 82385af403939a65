"""Models by key."""

from difflib import get_close_matches

from .correlations.catalogue import CORRELATIONS
from .correlations.correlation import Correlation as Model
from .errors import UnknownModelError

__all__ = ["Model", "get_model", "list_models"]

_MODELS = {model.key: model for model in CORRELATIONS}


def list_models() -> list[Model]:
    return list(_MODELS.values())


def get_model(key: str) -> Model:
    if isinstance(key, str) and key in _MODELS:
        return _MODELS[key]
    close = get_close_matches(str(key).lower(), _MODELS)
    hint = f"Did you mean {' or '.join(close)}?" if close else f"Models: {', '.join(_MODELS)}."
    raise UnknownModelError(f"There is no model {key!r}. {hint}")
