"""Which cases of which groups are run, and what is asked of them."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from tests.conformance.deqp import CRASHED, HUNG, NOT_SUPPORTED, PASSED, Result

_FEWEST_SUPPORTED = 3000


@dataclass(frozen=True)
class Counts:
    passed: int
    failed: int
    unsupported: int
    broken: int  # those of the failed that crashed or hung

    @classmethod
    def of(cls, results: Mapping[str, Result]) -> "Counts":
        statuses = [result.status for result in results.values()]
        passed, unsupported = statuses.count(PASSED), statuses.count(NOT_SUPPORTED)
        broken = statuses.count(CRASHED) + statuses.count(HUNG)
        return cls(passed, len(statuses) - passed - unsupported, unsupported, broken)

    @property
    def supported(self) -> int:
        return self.passed + self.failed

    @property
    def percentage(self) -> float:
        return 100 * self.passed / max(self.supported, 1)


@dataclass(frozen=True)
class Group:
    sample: int | None  # None for the whole group
    is_drawing: bool

    def shortfall(self, counts: Counts) -> str:
        """Empty if the goal is met."""
        goal = 99 if self.is_drawing else 98
        if counts.percentage < goal:
            return f"below {goal}%"
        if self.is_drawing and counts.broken:
            return "crashed or hung"
        if self.is_drawing and self.sample is not None and counts.supported < _FEWEST_SUPPORTED:
            return f"fewer than {_FEWEST_SUPPORTED} supported"
        return ""


GROUPS = {
    "draw": Group(4000, True),
    "rasterization": Group(None, True),
    "clipping": Group(None, True),
    "geometry": Group(None, True),
    "tessellation": Group(None, True),
    "transform_feedback": Group(4500, True),
    "conditional_rendering": Group(None, True),
    "mesh_shader": Group(None, True),
    "dgc.ext": Group(None, True),
    **dict.fromkeys(
        "api pipeline shader_object glsl spirv_assembly texture image renderpass2 dynamic_rendering "
        "fragment_operations multiview query_pool binding_model descriptor_indexing subgroups compute robustness "
        "synchronization2".split(),
        Group(1000, False),
    ),
}


def choose(cases: Iterable[str], count: int | None, seed: int) -> list[str]:
    """Ranks cases by a hash of their names, so a smaller sample is part of a larger one."""
    ranked = sorted(cases, key=lambda case: hashlib.sha256(f"{seed} {case}".encode()).digest())
    return sorted(ranked[:count])
