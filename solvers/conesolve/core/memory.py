"""Values that are worked out once for each problem."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

_T = TypeVar("_T")


def per_problem(function: Callable[[Any], _T]) -> Callable[[Any], _T]:
    """Keep a function's value for as long as its problem lives. The value must not refer to it."""
    known: WeakKeyDictionary[Any, _T] = WeakKeyDictionary()

    @wraps(function)
    def kept(problem: Any) -> _T:
        if problem not in known:
            known[problem] = function(problem)
        return known[problem]

    return kept
