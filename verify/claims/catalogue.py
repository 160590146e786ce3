"""The papers' claims, by their ids."""

from collections.abc import Iterable

from ...instances.errors import InputError, nearest
from . import arcflags, balanced, connected, median_path, spd
from .claim import Claim


def registered_claims(ids: Iterable[str] = ()) -> list[Claim]:
    """The claims with these ids, or all. The part of an id before the slash stands for a whole paper."""
    everything = [*arcflags.CLAIMS, *balanced.CLAIMS, *connected.CLAIMS, *median_path.CLAIMS, *spd.CLAIMS]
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
