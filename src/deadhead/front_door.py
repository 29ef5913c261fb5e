"""What the library's functions share about their options."""

import functools
import inspect
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from deadhead.errors import InputError
from deadhead.keywords import in_keywords
from deadhead.options import DESCRIBING, Description
from deadhead.reading.settings import with_settings

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def front_door(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Spell out a function's `**described`, apply its `settings`, and make errors name keywords."""
    own = inspect.signature(function)
    described = [
        inspect.Parameter(
            keyword,
            inspect.Parameter.KEYWORD_ONLY,
            default=False if flag.kind is bool else None,
            annotation=Description.__annotations__[keyword].__origin__,
        )
        for keyword, flag in DESCRIBING.items()
    ]
    signature = own.replace(parameters=[*list(own.parameters.values())[:-1], *described])

    @functools.wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        signature.bind(*args, **kwargs)  # a misspelt keyword must not vanish in `described`
        try:
            return function(*args, **with_settings(kwargs, signature.parameters))
        except InputError as error:
            error.args = (in_keywords(str(error)),)
            raise

    call.__signature__ = signature  # type: ignore[attr-defined]
    return call
