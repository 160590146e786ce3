"""Executable theorems. A module or package here lists a paper's statements in ``CLAIMS``."""

from collections.abc import Iterable
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from ...instances.errors import InputError, nearest
from ..claim import Claim


@cache
def _listed(module: str) -> tuple[Claim, ...]:
    return tuple(getattr(import_module(f".{module}", __name__), "CLAIMS", ()))


def registered_claims(ids: Iterable[str] = ()) -> list[Claim]:
    """The claims with these ids, or all. The part of an id before the slash stands for a whole paper."""
    everything = [claim for module in iter_modules(__path__) for claim in _listed(module.name)]
    return select_claims(everything, [ids] if isinstance(ids, str) else ids)


def select_claims(known: list[Claim], ids: Iterable[str]) -> list[Claim]:
    chosen: dict[str, Claim] = {}
    for wanted in ids:
        found = {
            claim.id: claim for claim in known if wanted.rstrip("/") in (claim.id, claim.id.partition("/")[0])
        }
        if not found:
            hint = nearest(wanted, (claim.id for claim in known)) or "; --list shows them all"
            raise InputError(f"there is no claim {wanted!r}{hint}")
        chosen |= found
    return list(chosen.values()) or known
