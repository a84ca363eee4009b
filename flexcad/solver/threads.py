"""The matrices here are small, and numpy and scipy each bring their own pool of BLAS threads.

Left alone, the two pools make a prediction up to ten times slower, and its last digits vary.
"""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def one_thread(function: Callable[P, T]) -> Callable[P, T]:
    @wraps(function)
    def limited(*arguments: P.args, **keywords: P.kwargs) -> T:
        with _controller().limit(limits=1, user_api="blas"):
            return function(*arguments, **keywords)

    return limited
