"""The flags of the periodic method."""

from argparse import ArgumentParser
from collections.abc import Mapping
from typing import Any

from solver.engine.periodic.period import parse_period
from solver.model.errors import BadInputError
from solver.model.result import Formulation, Method, Options, Period


def add_period(parser: ArgumentParser, purpose: str) -> None:
    parser.add_argument("--period", metavar="T", help=f"minutes, auto or none: {purpose}")


def add_method(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method", choices=list(map(str, Method)), default=Method.EXACT, help="periodic: by the paper's projection"
    )
    add_period(parser, "the periodic method's period (default: the file's, else auto)")
    parser.add_argument(
        "--formulation", choices=list(map(str, Formulation)), help=f"of its PESP (default: {Options.formulation})"
    )


def period_option(options: Mapping[str, Any]) -> Period | None:
    return None if options["period"] is None else parse_period(options["period"], "--period")


def method_options(options: Mapping[str, Any]) -> dict[str, Any]:
    """As keywords of `Options`."""
    method = Method(options["method"])
    for flag in ("period", "formulation"):
        if options[flag] is not None and method is not Method.PERIODIC:
            raise BadInputError.at(f"--{flag}", "only the periodic method has one; add --method periodic")
    if method is Method.PERIODIC and options["close_to"]:
        raise BadInputError.at("--close-to", "only the exact method can stay close; leave out --method periodic")
    formulation = Formulation(options["formulation"] or Options.formulation)
    return {"method": method, "period": period_option(options), "formulation": formulation}
