"""Writes the completions for bash, zsh and fish."""

import shlex
from typing import Iterator

from command_line import Command, Option

_BASH = r"""# _vkreel_offer KIND [WORD...]
_vkreel_offer() {
  case $1 in
    file | trace | folder) compopt -o filenames 2>/dev/null ;;
  esac
  # The word still has the quotes and backslashes that the user typed.
  local path=${word#[\"\']}
  [[ $path != "$word" ]] || read path <<<"$word"
  mapfile -t COMPREPLY < <(
    case $1 in
      words) compgen -W "${*:2}" -- "$word" ;;
      file) compgen -f -- "$path" ;;
      folder) compgen -d -- "$path" ;;
      trace) compgen -o plusdirs -f -X '!*.vkreel' -- "$path" ;;
      process) cd /proc && compgen -d -X '*[^0-9]*' -- "$word" ;;
    esac
  )
}

_vkreel() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command= i
  COMPREPLY=()
  ((COMP_CWORD == 1)) || command=${COMP_WORDS[1]}
  # The shell divides --option=value into three words.
  [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]}
  [[ $word != = ]] || word=
  for ((i = 2; i < COMP_CWORD; ++i)); do
    [[ ${COMP_WORDS[i]} == -- && $command =~ ^(@LAUNCHERS@)$ ]] || continue
    if declare -F _command_offset >/dev/null; then
      _command_offset $((i + 1))
    elif ((COMP_CWORD == i + 1)) && [[ $word != */* ]]; then
      mapfile -t COMPREPLY < <(compgen -c -- "$word")
    else
      _vkreel_offer file
    fi
    return 0
  done
  case $command:$previous:$word in
@CASES@
  esac
  return 0
}

complete -F _vkreel vkreel"""


def _names(command: Command) -> list[str]:
    return [name for option in command.options for name in option.names] + ["--"] * command.takes_program


def _bash_cases(root: Command, commands: list[Command]) -> Iterator[tuple[str, list[str]]]:
    yield ":*:-*", ["words", *_names(root)]
    yield ":* | help:help:*", ["words", *(command.name for command in commands)]
    for command in commands:
        for option in command.options:
            if option.value:
                yield (" | ".join(f"{command.name}:{name}:*" for name in option.names),
                       [option.kind or "words", *option.choices])
        yield f"{command.name}:*:-*", ["words", *_names(command)]
        yield f"{command.name}:*", [command.arguments[0].kind] if command.arguments else ["words", *_names(command)]


def bash(root: Command, commands: list[Command]) -> Iterator[str]:
    cases = [f"    {pattern}) _vkreel_offer {shlex.join(offer)} ;;" for pattern, offer in _bash_cases(root, commands)]
    launchers = "|".join(command.name for command in commands if command.takes_program)
    yield _BASH.replace("@CASES@", "\n".join(cases)).replace("@LAUNCHERS@", launchers)


def _zsh_action(option: Option) -> str:
    actions = {"file": "_files", "folder": "_files -/", "trace": '_files -g "*.vkreel"', "process": "_pids"}
    return actions.get(option.kind, f"({' '.join(option.choices)})" if option.choices else " ")


def _zsh_specifications(command: Command) -> Iterator[str]:
    for option in command.options:
        text = option.help.replace("\\", "\\\\").replace("]", "\\]")
        for name in option.names:
            if option.value:
                yield f"*{name}{'=' if name.startswith('--') else '+'}[{text}]:{option.value}:{_zsh_action(option)}"
            else:
                yield f"{name}[{text}]"
    yield from (f":{argument.value}:{_zsh_action(argument)}" for argument in command.arguments)


def zsh(root: Command, commands: list[Command]) -> Iterator[str]:
    yield "#compdef vkreel\nif ((CURRENT == 2)); then"
    yield f"  local -a names=({shlex.join(f'{command.name}:{command.summary}' for command in commands)})"
    yield f"  _describe command names || compadd -- {' '.join(_names(root))}\n  return\nfi"
    yield "shift words\n((CURRENT--))\nlocal dashes=${words[(ie)--]}\ncase $words[1] in"
    for command in commands:
        yield f"  {command.name})"
        if command.takes_program:
            yield "    if ((dashes < CURRENT)); then shift $dashes words; ((CURRENT -= dashes)); _normal; return; fi"
        yield f"    _arguments {shlex.join(_zsh_specifications(command))} ;;"
    yield "esac"


def _fish_values(option: Option) -> list[str]:
    sources = {"folder": "(__fish_complete_directories)", "trace": "(__fish_complete_suffix .vkreel)",
               "process": "(__fish_complete_pids)"}
    return ["-F"] if option.kind == "file" else ["-f", "-a", sources.get(option.kind, " ".join(option.choices))]


def _fish_rules(command: Command) -> Iterator[list[str]]:
    for option in command.options:
        names = [word for name in option.names for word in ("-l" if name.startswith("--") else "-s", name.lstrip("-"))]
        yield [*names, "-d", option.help, *(["-r", *_fish_values(option)] if option.value else [])]
    yield from map(_fish_values, command.arguments[:1])


def fish(root: Command, commands: list[Command]) -> Iterator[str]:
    yield "function __vkreel_at\n  set -l words (commandline -opc)"
    yield '  test "$words[2]" = "$argv[1]"; and not contains -- -- $words\nend'
    yield "function __vkreel_program\n  set -l words (commandline -opc)"
    yield "  set -e words[1..(contains -i -- -- $words)]"
    yield "  complete -C (string join -- ' ' (string escape -- $words) (commandline -ct))\nend"
    rules = [["-f"], ["-n", "contains -- -- (commandline -opc)", "-a", "(__vkreel_program)"]]
    rules += [["-n", "__vkreel_at", *rule] for rule in _fish_rules(root)]
    for command in commands:
        rules.append(["-n", "__vkreel_at", "-a", command.name, "-d", command.summary])
        rules += [["-n", f"__vkreel_at {command.name}", *rule] for rule in _fish_rules(command)]
    yield from (f"complete -c vkreel {shlex.join(rule)}" for rule in rules)
