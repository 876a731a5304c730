"""Generates the man page and the shells' completions from the built command, so that they cannot drift from it."""

import argparse
from pathlib import Path

import completions
from command_line import read_commands
from man_page import man_page


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--program", type=Path, required=True, help="the vkreel command")
    parser.add_argument("--version", required=True)
    parser.add_argument("--output", type=Path, required=True, help="the folder `share` of a prefix")
    options = parser.parse_args()

    root, *commands = read_commands(options.program)
    for name, lines in [("man/man1/vkreel.1", man_page(root, commands, options.version)),
                        ("bash-completion/completions/vkreel", completions.bash(root, commands)),
                        ("zsh/vendor-completions/_vkreel", completions.zsh(root, commands)),
                        ("fish/vendor_completions.d/vkreel.fish", completions.fish(root, commands))]:
        path = options.output / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
