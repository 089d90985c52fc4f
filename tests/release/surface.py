"""The public surface as a flat mapping from items to what is promised of them, and what one surface lost of another.

To freeze a later release, add to `NAMED_IN_THE_MANUAL` and `FLAGS_WITH_NAMES` what its manual adds, and run

    PYTHONPATH=tests python -m release.surface COMMIT

That writes surface-COMMIT.json, which test_surface.py then holds beside the earlier ones.
"""

import dataclasses
import importlib
import inspect
import json
import re
import sys
import tomllib
from pathlib import Path
from unittest import mock

import click

import bigraded as bg
from support.command import EXAMPLES, ROOT, bigraded

HERE = Path(__file__).parent

MODULES = [
    "bigraded",
    "bigraded.core.reference",
    "bigraded.generate",
    "bigraded.report",
    "bigraded.strategies",
    "bigraded.testing",
]
NAMED_IN_THE_MANUAL = {
    "bigraded.oracles.algebra_systems": ["run_route"],
    "bigraded.oracles.linear_algebra": ["GaloisOracle", "koszul_betti"],
    "bigraded.oracles.schreyer": ["SchreyerStatistics", "SympyOracle", "ker_schr", "schreyer_betti"],
    "bigraded.oracles.slices": ["SlicesOracle"],
}
# The flags that take a list of names, each with the rest of its command line.
FLAGS_WITH_NAMES = {
    "betti --without": [EXAMPLES / "glued.scc"],
    "check --oracle": [EXAMPLES / "glued.scc"],
    "fuzz --generator": ["--only", 0],
    "fuzz --oracle": ["--only", 0],
    "report groebner --families": ["--out", "unwritten"],
    "report paper --routes": ["--out", "unwritten"],
    "report peers --jobs": ["--out", "unwritten"],
}
# A refusal of these lists the names that there are. They sort last, as a refusal may quote the least unknown name.
_UNKNOWN, _UNKNOWN_RELATION = "zz-unknown", "metamorphic-zz-unknown"

# What len(), a loop, an index, a truth test, ==, a set and a notebook call.
_PROTOCOLS = ("__bool__", "__eq__", "__getitem__", "__hash__", "__iter__", "__len__", "_repr_html_")
_KINDS = {
    inspect.Parameter.POSITIONAL_ONLY: "positional",
    inspect.Parameter.POSITIONAL_OR_KEYWORD: "either",
    inspect.Parameter.KEYWORD_ONLY: "keyword",
    inspect.Parameter.VAR_POSITIONAL: "*",
    inspect.Parameter.VAR_KEYWORD: "**",
}
# Changes that break no caller: the property, its old value and its new one.
_WIDENINGS = [
    ("is", "attribute", "field"),
    ("is", "method", "class method"),
    ("kind", "keyword", "either"),
    ("kind", "positional", "either"),
    ("required", True, False),
    ("repeats", False, True),
]


def losses(released, present):
    """A line for each thing that works with the `released` surface and not with the `present` one."""
    lost = [f"{item} is gone" for item in released if item not in present]
    for item in released.keys() & present.keys():
        for name, old in released[item].items():
            new = present[item].get(name)
            if new != old and (name, old, new) not in _WIDENINGS:
                lost.append(f"{item}: {name!r} was {old!r}, and is {new!r}")
    for item in present.keys() - released.keys():
        if present[item].get("required") and item.rpartition(" ")[0] in released:
            lost.append(f"{item} is new, and required")
    return sorted(lost)


def surface(released=()):
    """Of the installed code. Names of `released` items are tried on their flags, even if no message lists them."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    return dict([*_python(), *of_command("bigraded", _root_command()), *_names(released), *of_project(project)])


def _python():
    public = {}
    for module_name in [*MODULES, *NAMED_IN_THE_MANUAL]:
        try:
            module = importlib.import_module(module_name)
        except ModuleNotFoundError:
            continue
        names = NAMED_IN_THE_MANUAL.get(module_name) or module.__all__
        public |= {f"{module_name}.{name}": getattr(module, name) for name in names if hasattr(module, name)}
    for name, thing in public.items():
        yield from of_object(name, thing, public.values())
    # The manual reads these, though their class has no public name.
    result = bg.check(bg.read(EXAMPLES / "glued.scc"), oracles=[_Agreeable()]).oracles[0]
    yield from _members("bigraded.CheckReport.oracles[0]", type(result))


class _Agreeable:
    name = "agreeable"

    def judge(self, rep, claim, limits):
        return bg.Finding("agree", "Nothing was compared.")


def of_object(name, thing, public=()):
    """`public` has the classes that count as bases, besides Python's own."""
    if not inspect.isclass(thing):
        yield f"python {name}", {"is": "function" if callable(thing) else "value"}
        if callable(thing):
            yield from _parameters(name, inspect.signature(thing).parameters.values())
        return
    yield f"python {name}", {"is": "class"}
    for base in thing.__mro__[1:-1]:
        if base.__module__ == "builtins" or any(base is other for other in public):
            yield f"python {name} < {base.__name__}", {"is": "base"}
    yield from _members(name, thing)
    if inspect.isfunction(thing.__init__) and _is_ours(thing.__init__):
        yield from _parameters(name, list(inspect.signature(thing.__init__).parameters.values())[1:])


def _members(name, cls):
    found = {member: value for base in cls.__mro__[::-1] if _is_ours(base) for member, value in vars(base).items()}
    if issubclass(cls, Exception):
        found |= vars(cls("a message"))
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    yield from ((f"python {name}.{member}", {"is": "protocol"}) for member in _PROTOCOLS if found.get(member))
    for member in {*found, *fields}:
        if member.startswith("_"):
            continue
        value, path = found.get(member), f"{name}.{member}"
        if member in fields:
            yield f"python {path}", {"is": "field"}
        elif isinstance(value, classmethod | staticmethod):
            yield f"python {path}", {"is": "class method"}
            yield from _parameters(path, inspect.signature(getattr(cls, member)).parameters.values())
        elif inspect.isfunction(value):
            yield f"python {path}", {"is": "method"}
            yield from _parameters(path, list(inspect.signature(value).parameters.values())[1:])
        else:
            yield f"python {path}", {"is": "attribute"}


def _is_ours(thing):
    return thing.__module__ not in ("builtins", "typing")


def _parameters(name, parameters):
    """What needs a private argument, as the constructor of a `Campaign` does, is not for users to call."""
    if any(parameter.name.startswith("_") and parameter.default is parameter.empty for parameter in parameters):
        return
    for position, parameter in enumerate(parameters):
        if parameter.name.startswith("_"):
            continue
        promise = {"kind": _KINDS[parameter.kind]}
        if promise["kind"] in ("positional", "either"):
            promise["position"] = position
        if parameter.default is not parameter.empty:
            promise["default"] = repr(parameter.default)
        elif promise["kind"] not in ("*", "**"):
            promise["required"] = True
        yield f"python {name} ({parameter.name})", {"required": False} | promise


def _root_command():
    """Found through --help, so that it does not matter which module defines it."""
    with mock.patch.object(click.Context, "get_help", autospec=True, return_value="") as get_help:
        bigraded("--help")
    return get_help.call_args.args[0].command


def of_command(name, command, parent=None):
    """An argument goes by its position, since users never type its name."""
    context, item = click.Context(command, parent, **command.context_settings), f"command {name}"
    yield item, {"is": "command"}
    parameters = command.get_params(context)
    arguments = [parameter for parameter in parameters if isinstance(parameter, click.Argument)]
    for parameter in parameters:
        if parameter in arguments:
            spellings, values = [f"<argument-{arguments.index(parameter) + 1}>"], parameter.nargs
        else:
            spellings = [*parameter.opts, *parameter.secondary_opts]
            values = 0 if parameter.is_flag or parameter.count else parameter.nargs
        for spelling in spellings:
            promise = {"values": values, "required": parameter.required, "repeats": parameter.multiple}
            yield f"{item} {spelling}", promise
            for choice in getattr(parameter.type, "choices", ()):
                yield f"{item} {spelling} {choice}", {"is": "choice"}
    for child in command.list_commands(context) if isinstance(command, click.Group) else ():
        yield from of_command(f"{name} {child}", command.get_command(context, child), context)


def _names(released):
    for flag in FLAGS_WITH_NAMES:
        prefix = f"name {flag} "
        refusals = " ".join(_given(flag, unknown).err for unknown in (_UNKNOWN, _UNKNOWN_RELATION))
        candidates = set(re.findall(r"[a-z][a-z0-9-]*", refusals)) - {_UNKNOWN, _UNKNOWN_RELATION}
        candidates |= {item.removeprefix(prefix) for item in released if item.startswith(prefix)}
        yield from ((prefix + name, {"is": "accepted"}) for name in candidates if accepts(flag, name))


def accepts(flag, name):
    """Nothing has to be run: an unknown name follows this one, and the refusal must be of that alone."""
    outcome = _given(flag, f"{name},{_UNKNOWN}")
    return outcome.status == 2 and repr(_UNKNOWN) in outcome.err and repr(name) not in outcome.err


def _given(flag, names):
    return bigraded(*flag.split(), names, *FLAGS_WITH_NAMES[flag])


def of_project(project):
    for name, target in project.get("scripts", {}).items():
        yield f"script {name}", {"calls": target}
    for name in project.get("optional-dependencies", {}):
        yield f"extra {name}", {"is": "extra"}


if __name__ == "__main__":
    lines = [f"  {json.dumps(item)}: {json.dumps(promise)}" for item, promise in sorted(surface().items())]
    with (HERE / f"surface-{sys.argv[1]}.json").open("x") as stream:
        stream.write("{\n" + ",\n".join(lines) + "\n}\n")
