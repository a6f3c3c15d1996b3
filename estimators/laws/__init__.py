"""The life laws. To add one, add a module here that names an instance of `Law` as `LAW`."""

from importlib import import_module
from pkgutil import iter_modules

from estimators.law import Law

LAWS: dict[str, Law] = {
    law.name: law
    for law in (import_module(f"{__name__}.{module.name}").LAW for module in iter_modules(__path__))
}
