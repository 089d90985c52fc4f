"""Defines the options that several commands share."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import Any, cast

import click

from .. import BettiNumbers, FIRep, InputError, settings
from ..core.engines import EngineName
from ..core.runtime.settings import SHORTCUTS
from ..formats.flags import BIFILTRATIONS, DATATYPES, Flags
from ..reading import read, read_input_or_betti
from ..storing import formats_for
from .remarks import say_what_was_built

Command = Callable[..., Any]

COUNT = click.IntRange(min=0)


def stacked(*decorators: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda inner, decorate: decorate(inner), reversed(decorators), command)


class FormatChoice(click.Choice[str]):
    """Offers the formats that write a class. They are looked up late, so that other commands do not wait for them."""

    def __init__(self, kind: type, first: str = "") -> None:
        self.kind, self.first, self.case_sensitive = kind, first, True

    @functools.cached_property
    def choices(self) -> list[str]:  # type: ignore[override]
        names = (format.name for format in formats_for(self.kind) if not format.has_own_flag)
        return sorted(names, key=lambda name: name != self.first)


class ListedInHelp(click.Option):
    """The help of this option is the list of its choices, which is too long to stand beside its name."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        self.help = ", ".join(cast(FormatChoice, self.type).choices)
        return super().get_help_record(ctx)


def format_option(kind: type | None = None) -> Callable[[Command], Command]:
    """Returns the option --format for results of this class. Without a class, it offers a table and JSON."""
    choice = FormatChoice(kind, "table") if kind else click.Choice(["table", "json"])
    return click.option("--format", type=choice, default="table", show_default=True)


@dataclass(frozen=True)
class Input:
    file: str
    flags: Flags
    field: str | None
    full: bool
    engine: EngineName
    swaps_axes: bool

    @property
    def files(self) -> list[str | None]:
        return [self.file, self.flags.second]

    def read(self) -> FIRep:
        rep = read(self.file, field=self.field, full=self.full, **vars(self.flags))
        say_what_was_built(rep)
        return rep.swap_axes() if self.swaps_axes else rep

    def read_or_load(self) -> FIRep | BettiNumbers:
        content = read_input_or_betti(self.file, self.flags, self.field, self.full)
        if isinstance(content, FIRep):
            say_what_was_built(content)
            return content.swap_axes() if self.swaps_axes else content
        if self.swaps_axes:
            raise InputError("these are stored Betti numbers, which no flag can change", self.file)
        return content


_INPUT_OPTIONS = stacked(
    click.argument("file"),
    click.option("--field", metavar="P|Q", help="A prime, or Q.  [default: 2]"),
    click.option(
        "--engine",
        type=click.Choice(["auto", "reference", "compiled"]),
        default="auto",
        show_default=True,
        help="reference is the paper in plain Python; compiled is fast, and needs a prime below 2³¹.",
    ),
    click.option("--datatype", type=click.Choice(DATATYPES), help="What the file holds, unless it says so."),
    click.option(
        "-H",
        "--homology",
        "degree",
        type=COUNT,
        metavar="N",
        help="The degree of homology.  [default: 0, or a chain file's own]",
    ),
    click.option(
        "--bifil",
        type=click.Choice(BIFILTRATIONS),
        help="Function-Rips or degree-Rips.  [default: function, if there is one]",
    ),
    click.option("--function", metavar="NAME", help="balldensity[r], gaussian[σ], eccentricity[p] or user."),
    click.option("--maxdist", type=float, metavar="D", help="Leave out longer edges."),
    click.option("-x", "--xbins", type=COUNT, metavar="N", help="Coarsen x to this many equal steps."),
    click.option("-y", "--ybins", type=COUNT, metavar="N", help="Coarsen y to this many equal steps."),
    click.option("--xreverse/--no-xreverse", default=None, help="High values of x come first."),
    click.option("--yreverse/--no-yreverse", default=None, help="High values of y come first."),
    click.option("--xlabel", metavar="TEXT", help="The name of the x axis."),
    click.option("--ylabel", metavar="TEXT", help="The name of the y axis."),
    click.option(
        "--swap-axes", is_flag=True, help="Exchange x and y, after all other flags. multipers has the scale first."
    ),
    click.option("--header/--no-header", default=None, help="Whether a table's first row of numbers is a header."),
    click.option("--index-column/--no-index-column", default=None, help="Whether its first column names the rows."),
    click.option("--columns", metavar="A,B,...", help="A table's coordinates, by header or by number from 1."),
    click.option("--function-column", metavar="C", help="The column with the function's values."),
    click.option("--second", metavar="FILE", help="An image's second channel, as .npy; the first is the input."),
    click.option("--top-cells", is_flag=True, default=None, help="An image's pixels are closed cubes, not vertices."),
    click.option("--full", is_flag=True, help="Build every simplex of a Rips complex."),
    click.option(
        "--threads", type=int, metavar="N", help="Results do not depend on it.  [default: one for each core, up to 8]"
    ),
    click.option("--without", metavar="NAME,...", help=f"Shortcuts to do without: {', '.join(SHORTCUTS)}, or all."),
)


def with_input(command: Command) -> Command:
    """Gathers FILE and the flags that say how to read it into the command's first argument."""

    @_INPUT_OPTIONS
    @functools.wraps(command)
    def gathered(file: str, field: str | None, full: bool, engine: EngineName, swap_axes: bool, **options: Any) -> Any:
        flags = Flags(**{flag.name: options.pop(flag.name) for flag in fields(Flags)})
        with settings(threads=options.pop("threads"), without=options.pop("without")):
            return command(Input(file, flags, field, full, engine, swap_axes), **options)

    return gathered


with_judges = stacked(
    click.option(
        "--oracle",
        "oracles",
        metavar="NAME,...",
        help="Only these, and each must run: certificate, galois, sympy, macaulay2, singular, slices, metamorphic.",
    ),
    click.option(
        "--program",
        metavar="CMD",
        help="Judge a program, as in 'mpfree {input} {output}'. {firep}, {bifiltration} or {points} in place of "
        "{input} is that kind of RIVET file; {degree} and {field} are filled in too.",
    ),
    click.option("--digits", type=int, metavar="N", help="The answer's grades are rounded to N significant digits."),
    click.option(
        "--seed", type=COUNT, default=0, show_default=True, metavar="S", help="For all that is drawn or sampled."
    ),
    click.option(
        "--time-limit", type=float, default=60, show_default=True, help="Seconds, for each oracle or program."
    ),
    click.option("--memory-limit", type=float, default=4, show_default=True, help="GiB, for each oracle or program."),
)
