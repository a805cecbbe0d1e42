"""The built-in methods. Each entry gives a menu item, an options form, flags and help."""

from msaview.methods import (
    auto,
    bayesian,
    clustalw,
    direct,
    exact,
    feng_doolittle,
    genetic,
    gibbs,
    mafft,
    muscle,
    poa,
    probcons,
    progressive_poa,
    sate,
    star,
    t_coffee,
)
from msaview.methods.external import installed_methods
from msaview.methods.parts.method import Method
from msaview.model.errors import MsaviewError

METHODS = {
    method.name: method
    for method in [
        auto.METHOD,
        muscle.METHOD,
        mafft.METHOD,
        clustalw.METHOD,
        probcons.METHOD,
        t_coffee.METHOD,
        sate.METHOD,
        direct.METHOD,
        bayesian.METHOD,
        progressive_poa.METHOD,
        poa.METHOD,
        feng_doolittle.METHOD,
        star.METHOD,
        exact.METHOD,
        genetic.METHOD,
        gibbs.METHOD,
    ]
}
DEFAULT_METHOD = "auto"


def method_named(name: str) -> Method:
    method = METHODS.get(name) or installed_methods().get(name)
    if method is None:
        raise MsaviewError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    return method
