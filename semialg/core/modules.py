"""Import the whole package, for the few callers that need every class to be defined."""

import pkgutil
from importlib import import_module


def import_everything() -> None:
    for module in pkgutil.walk_packages(import_module("semialg").__path__, "semialg."):
        if not module.name.startswith(("semialg.cli", "semialg.__main__")):
            import_module(module.name)
