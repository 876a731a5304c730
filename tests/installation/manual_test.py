"""The man page and the completions, in the programs that read them, against what --help prints."""

import re
import shlex
from typing import ClassVar

from tests.installation.fixture import BUILD, Fixture

VKREEL = BUILD / "bin/vkreel"
SHARE = BUILD / "share"

# Types its argument and two keys into an interactive shell: Tab, and one that prints the line as it has become.
_TYPIST = r"""
zmodload zsh/zpty
zpty shell $1
zpty -w shell $2
zpty -r shell seen '*<ready>*'
for line in $@[3,-1]; do
  zpty -wn shell $line$'\t\x01printf "<%s>" \r'
  zpty -r shell seen '*<vkreel>*'$'\n'
  print -r -- ${seen##*<vkreel>}
done
"""

CASES = {
    "repl": ["replay"],
    "replay --val": ["replay", "--validate"],
    "replay mon": ["replay", "mon été.vkreel"],
    r"replay mon\ é": ["replay", "mon été.vkreel"],
    "replay --device so": ["replay", "--device", "soft"],
    "replay --device=so": ["replay", "--device=soft"],
    "capture --tracking ke": ["capture", "--tracking", "kernel"],
    "test --junit not": ["test", "--junit", "notes.txt"],
    "capture -- vulkanin": ["capture", "--", "vulkaninfo"],
}


class Manual(Fixture):
    options: ClassVar[dict[str, set[str]]]

    @classmethod
    def setUpClass(cls) -> None:
        super().setUpClass()
        listed = re.split("(?i)subcommands:", cls.output(VKREEL, "--help"))[1].split("Examples:")[0]
        cls.options = {name: set(re.findall(r"(?m)^ +(?:-\w, *)?(--[\w-]+)", cls.output(VKREEL, name, "--help")))
                       for name in re.findall(r"(?m)^  (\w+) ", listed)}
        assert "--screenshots" in cls.options["replay"], cls.options
        for name in ["mon été.vkreel", "notes.txt"]:
            (cls.folder / name).touch()

    def test_the_man_page_renders_cleanly_and_has_every_option_under_its_command(self) -> None:
        page = self.execute("man", "--warnings=w", "--local-file", SHARE / "man/man1/vkreel.1", MANWIDTH="80")
        self.assertEqual(page.stderr, "")
        _, *parts = re.split(r"(?m)^   (\w+)\n", page.stdout)
        self.assertEqual({name: set(re.findall(r"(?m)^ {7}(?:-\w, )?(--[\w-]+)", text))
                          for name, text in zip(parts[::2], parts[1::2])}, self.options)

    def expect_completions(self, shell: str, setup: str) -> None:
        lines = self.execute("zsh", "-fc", _TYPIST, "typist", shell, f"{setup}; printf '<%s>' ready",
                             *(f"vkreel {typed}" for typed in CASES), TERM="dumb").stdout
        self.assertEqual([re.findall("<(.*?)>", line) for line in lines.splitlines() if "<" in line],
                         list(CASES.values()))

    def test_bash_completes(self) -> None:
        script = shlex.quote(str(SHARE / "bash-completion/completions/vkreel"))
        self.expect_completions("bash --norc", f"source {script}")

    def test_zsh_completes(self) -> None:
        folder = shlex.quote(str(SHARE / "zsh/vendor-completions"))
        self.expect_completions("zsh -f", f"bindkey -e; fpath+={folder}; autoload compinit; compinit -uD")

    def fish_offers(self, typed: str) -> list[str]:
        lines = self.output("fish", "--no-config", "-c", 'source $argv[1]; complete -C "vkreel $argv[2]"',
                            SHARE / "fish/vendor_completions.d/vkreel.fish", typed)
        return [line.split("\t")[0] for line in lines.splitlines()]

    def test_fish_completes(self) -> None:
        for typed, words in CASES.items():
            self.assertEqual(self.fish_offers(typed)[:1], words[-1:], typed)
        self.assertEqual({name: set(self.fish_offers(f"{name} --")) for name in self.options}, self.options)
