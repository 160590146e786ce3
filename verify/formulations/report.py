"""What is asked of a model, and what its counterexample adds to any other."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from ...instances.definition.report import Summarised
from ...instances.errors import InputError, listing
from ...instances.graphs.labels import Json
from ...instances.numbers import Number, number_to_json, show
from ...models.user.program import Constraint

Standing: TypeAlias = Literal["beats", "ties", "worse"]


@dataclass(frozen=True, kw_only=True)
class Criteria:
    """The keywords of `verify_model`. With `explain`, a failure is worked out in full, which takes longer."""

    complete: bool = False
    optimal_only: bool = False
    seconds: float | None = None
    explain: bool = False

    def __post_init__(self) -> None:
        if self.complete and self.optimal_only:
            raise InputError("--complete asks about every solution, so it does not go with --optimal-only")

    def to_json(self) -> dict[str, Json]:
        return {"complete": self.complete, "optimal_only": self.optimal_only}

    @classmethod
    def from_json(cls, data: Json) -> "Criteria":
        if not isinstance(data, dict):
            raise InputError("the counterexample's 'criteria' must be an object")
        return cls(complete=data.get("complete") is True, optimal_only=data.get("optimal_only") is True)  # pyright: ignore


@dataclass(frozen=True, repr=False)
class Explanation(Summarised):
    """Why a model fails on an instance.

    variables: the point by the variables' names; for a solution that is cut off, its linked variables.
    model_value: the model's objective at the point, divided by its scale.
    standing: how an invalid point's objective compares with the optimum.
    conflict: constraints and bounds that together exclude the solution, each with its `name` and `text`.
    irreducible: the solution would be admitted without any one of them.
    """

    variables: Mapping[str, Number] = field(default_factory=dict[str, Number])
    model_value: Number | None = None
    standing: Standing | None = None
    conflict: tuple[Constraint, ...] = ()
    irreducible: bool = False
    remark: str = ""

    def to_json(self) -> dict[str, Json]:
        return {
            "variables": {name: number_to_json(value) for name, value in self.variables.items()},
            "model_value": number_to_json(self.model_value),
            "standing": self.standing,
            "conflict": [{"name": item.name, "text": item.text} for item in self.conflict],
            "irreducible": self.irreducible,
        }

    def __str__(self) -> str:
        lines: list[str] = []
        if self.variables:
            used = [f"{name} = {show(value)}" for name, value in self.variables.items() if value]
            rest = "; the others are 0" * (len(used) < len(self.variables))
            lines.append(f"variables: {listing(used, 120)[1:-1] + rest if used else 'all are 0'}")
        if self.conflict:
            lines.append(f"these exclude it{', and none can be spared' * self.irreducible}:")
            lines += [f"  {item}" for item in self.conflict]
        return "\n".join(lines + [self.remark] * bool(self.remark))
