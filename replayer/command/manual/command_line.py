"""The commands and options, as the vkreel command itself describes them."""

import json
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

# What can be completed, by the placeholder of an option's value, or by the name of an argument.
_VALUES = {"FILE": "file", "OUT": "file", "PATH": "file", "DIR": "folder"}
_ARGUMENTS = {"FILE": "trace", "OTHER": "trace", "A": "trace", "B": "trace", "DIR": "folder", "PID": "process"}


@dataclass(frozen=True)
class Option:
    """With no `names` it is an argument, and with no `value` a flag."""

    names: list[str]
    value: str
    help: str
    is_required: bool

    @property
    def kind(self) -> str:
        return (_VALUES if self.names else _ARGUMENTS).get(self.value, "")

    @property
    def choices(self) -> list[str]:
        if self.value == "D":
            return ["soft", "gpu"]
        listed = re.search(r"(?:^|: )([a-z]+(?:(?:, | or )[a-z]+)+)$", self.help)
        return re.split(", | or ", listed[1]) if listed else []


@dataclass(frozen=True)
class Command:
    name: str
    summary: str
    notes: str
    takes_program: bool
    options: list[Option]
    arguments: list[Option]


def read_commands(program: Path) -> list[Command]:
    """The first is vkreel itself."""
    commands = []
    for entry in json.loads(subprocess.check_output([program, "--describe-commands"])):
        options = [Option(**option) for option in entry.pop("options")]
        commands.append(Command(**entry, options=[option for option in options if option.names],
                                arguments=[option for option in options if not option.names]))
    return commands
