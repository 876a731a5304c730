"""Reads the rules of valid usage that tie a feature to a command, a structure or a member's value.

Only sentences that match one of a few wordings in full are taken, so a rule with a further condition is left out.
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

_VALUES = r"(?P<values>VK_\w+(?:(?:,|,? n?or) VK_\w+)*),?"
_WITHOUT = r"If the (?P<feature>\w+) feature is not enabled, "
_WITH = r"(?:then )?[Tt]he (?P<feature>\w+) feature must be enabled"
_WORDINGS = [re.compile(wording) for wording in [
    _WITH,
    r"At least one of the following must be true: (?P<any>(?:The \w+ feature is enabled ?)+)",
    _WITHOUT + r"(?P<member>\w+) must not (?:be|contain|include) " + _VALUES,
    _WITHOUT + r"there must be no element of the (?P<member>pDynamicStates) member of pDynamicState set to " + _VALUES,
    r"If (?P<member>\w+) (?:is|includes|contains) " + _VALUES + ", " + _WITH,
    _WITHOUT + r"(?P<member>\w+) must (?:be|be 0 or|not be greater than) (?P<most>VK_FALSE|0|1)",
]]


@dataclass(frozen=True)
class Rule:
    """With no `member`, any use of the owner needs the feature. With no `values`, a member above `most` does."""

    owner: str
    features: tuple[str, ...]
    member: str
    values: tuple[str, ...]
    most: int


def read_rules(path: Path) -> Iterator[Rule]:
    for owner, groups in json.loads(path.read_text(encoding="utf-8"))["validation"].items():
        for entry in groups.get("core", []):
            text = " ".join(re.sub(r"<[^>]+>", "", entry["text"]).split())
            match = next(filter(None, (wording.fullmatch(text) for wording in _WORDINGS)), None)
            if match is None:
                continue
            parts = match.groupdict()
            features = tuple(re.findall(r"The (\w+)", parts["any"])) if "any" in parts else (parts["feature"],)
            member = parts.get("member", "")
            yield Rule("VkPipelineDynamicStateCreateInfo" if member == "pDynamicStates" else owner, features, member,
                       tuple(re.findall(r"VK_\w+", parts.get("values", ""))), int(parts.get("most") == "1"))
