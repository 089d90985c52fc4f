"""Long runs of examples, of which `make test` takes a few and the slow tests take all."""

import inspect

import pytest
from hypothesis import given, settings


def given_few_then_many(share=1.0, **strategies):
    """Makes two tests of a property: a slow one on this share of the usual examples, and one on a tenth of those."""
    many = round(share * settings().max_examples)

    def decorate(holds):
        def test(examples, **arguments):
            settings(max_examples=examples)(given(**strategies)(holds))(**arguments)

        own = [name for name in inspect.signature(holds).parameters if name not in strategies]
        kind = inspect.Parameter.KEYWORD_ONLY
        test.__signature__ = inspect.Signature([inspect.Parameter(name, kind) for name in [*own, "examples"]])
        sizes = [pytest.param(max(4, many // 10), id="few"), pytest.param(many, id="many", marks=pytest.mark.slow)]
        return pytest.mark.parametrize("examples", sizes)(test)

    return decorate


def slow_after(count, values):
    """Returns the values as parameters, with all but the first `count` marked slow."""
    return [pytest.param(value, marks=[pytest.mark.slow] * (place >= count)) for place, value in enumerate(values)]
