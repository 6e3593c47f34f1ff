"""The kinds of model. Each is a module or package here, whose `MODEL` is its class."""

import importlib
from collections.abc import Callable
from typing import Any, TypeVar, overload

from omori.estimation.model import FORMAT_VERSION, Model
from omori.settings import schemas
from omori.support.errors import OmoriError
from omori.support.files import PathLike
from omori.support.records import read_npz

M = TypeVar("M", bound=Model)
_REGISTERED: dict[str, type[Model]] = {}


def register(model: type[Model], schema: dict[str, Any]) -> None:
    """Add a kind from outside the package, with the schema of its settings."""
    _REGISTERED[model.kind] = model
    schemas.register(f"models/{model.kind}", schema)


def model_class(kind: str) -> type[Model]:
    return _REGISTERED.get(kind) or importlib.import_module(".".join([__name__, kind])).MODEL


@overload
def load(path: PathLike) -> Model: ...
@overload
def load(path: PathLike, expected: Callable[..., M]) -> M: ...
def load(path: PathLike, expected: Any = Model) -> Any:
    """Read a model that `Model.save` or the workflow wrote, which must be of the `expected` class."""

    def prepare(header: dict) -> None:
        if header.get("kind") not in schemas.kinds():
            raise OmoriError(f"{path} is not a fitted model of a known kind.")
        if not issubclass(model_class(header["kind"]), expected):
            raise OmoriError(f"{path} is a model of the kind {header['kind']}, which cannot serve here.")

    return read_npz(path, FORMAT_VERSION, prepare)
