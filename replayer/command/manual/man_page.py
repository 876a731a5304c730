"""Writes vkreel(1)."""

from typing import Iterator

from command_line import Command

_ENDING = r""".SH ENVIRONMENT
The capture layer also works without the command, and then takes its settings from variables that
\fIcapturing.md\fR lists. Those of the software device are in \fIsoftdevice\-pipeline.md\fR.
.SH SEE ALSO
The manual in \fIshare/doc/vkreel\fR below the prefix of the installation, starting with \fIREADME.md\fR."""


def _text(text: str) -> str:
    for character, escape in [("\\", "\\e"), ("-", "\\-"), ("'", "\\(aq"), ("`", "\\(ga"), ('"', "\\(dq")]:
        text = text.replace(character, escape)
    return "\\&" + text if text.startswith(".") else text


def _notes(notes: str) -> Iterator[str]:
    for paragraph in filter(None, notes.split("\n\n")):
        yield ".PP"
        for line in paragraph.splitlines():
            yield f".RS 2\n{_text(line.strip())}\n.RE" if line.startswith(" ") else _text(line)


def _options(command: Command) -> Iterator[str]:
    for option in command.arguments + command.options:
        names = ", ".join(f"\\fB{_text(name)}\\fR" for name in option.names)
        value = f"\\fI{_text(option.value)}\\fR" if option.value else ""
        yield f".TP\n{f'{names} {value}'.strip()}\n{_text(option.help)}"


def _usage(command: Command) -> str:
    words = [each.value if each.is_required else f"[{each.value}]" for each in command.arguments]
    words += [f"{option.names[-1]} {option.value}" for option in command.options if option.is_required]
    words += ["[OPTIONS]"] + ["-- PROGRAM [ARGS...]"] * command.takes_program
    return f"\\fBvkreel {command.name}\\fR {_text(' '.join(words))}"


def man_page(root: Command, commands: list[Command], version: str) -> Iterator[str]:
    yield f'.TH VKREEL 1 "" "vkreel {version}" "User Commands"\n.nh\n.ad l'
    yield ".SH NAME\nvkreel \\- capture, replay, inspect and compare Vulkan programs"
    yield ".SH SYNOPSIS\n" + "\n.br\n".join(map(_usage, commands))
    yield f".SH DESCRIPTION\n{_text(root.summary)}"
    yield from _notes(root.notes)
    yield ".SH OPTIONS"
    yield from _options(root)
    yield ".SH COMMANDS"
    for command in commands:
        yield f".SS {command.name}\n{_text(command.summary)}."
        yield from _options(command)
        yield from _notes(command.notes)
    yield _ENDING
