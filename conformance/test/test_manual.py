"""The manual page and the completions have what --help has, and work in the programs that read them."""

import functools
import os
import re
import shlex
import subprocess

import pytest

from harness import PATIENCE, ROOT, mayday, need_program


@functools.cache
def options_by_command(*path):
    """From --help, which CLI11 writes."""
    options, _, below = mayday(*path, "--help").stdout.partition("\nSubcommands:\n")
    found = {path: set(re.findall(r"(?m)^  (?:-\w,)?(--[\w-]+)", options))}
    for name in re.findall(r"(?m)^  (\S+)", below):
        found |= options_by_command(*path, name)
    return found


def script_for(shell, folder):
    (folder / shell).write_text(mayday("completion", shell).stdout)
    return folder / shell


def in_bash(lines, folder):
    calls = "".join(f"COMP_WORDS=({shlex.join(line.split(' '))}); COMP_CWORD={line.count(' ')}; _mayday; "
                    'echo "${COMPREPLY[*]}"\n' for line in lines)
    return ["bash", "--norc", "-c", f"source {script_for('bash', folder)}\n{calls}"]


def in_fish(lines, folder):
    calls = "".join(f"echo (complete -C {shlex.quote(line)} | string split -f1 \\t)\n" for line in lines)
    return [need_program("fish"), "--no-config", "-c", f"source {script_for('fish', folder)}\n{calls}"]


def in_zsh(lines, folder):
    """Completion runs only in the line editor, so a second zsh is typed at, and each match is noted."""
    script_for("zsh", folder).rename(folder / "_mayday")
    (folder / "set-up").write_text(
        f"fpath=({folder} $fpath); autoload compinit; compinit -u -D; bindkey -e\n"
        'compadd() { local -a got; (( ${@[(I)-[ADO]]} )) || builtin compadd -O got "$@"; all+=($got)\n'
        '  builtin compadd "$@" }\n'
        'show() { all=(); zle complete-word; BUFFER=; print -r -- "<<$all>>" }; zle -N show; bindkey ^I show\n'
        "unsetopt auto_list auto_menu; LISTMAX=9999\n")
    calls = "".join(f"zpty -wn z {shlex.quote(line)}$'\\t'; zpty -r z out '*<<*>>*'; out=${{out##*<<}}; "
                    'print -r -- "${out%%>>*}"\n' for line in lines)
    return [need_program("zsh"), "-fc", f"zmodload zsh/zpty; zpty z zsh -fi; zpty -w z source set-up\n{calls}zpty -d z"]


@pytest.mark.parametrize("shell", [in_bash, in_zsh, in_fish])
def test_completion(tmp_path, shell):
    (tmp_path / "lab.json").touch()
    wanted = {" ".join(["mayday", *path, "--"]): options for path, options in options_by_command().items()}
    wanted |= {"mayday pre": {"preflight"}, "mayday passport ": {"sign", "verify"}, "mayday init pc": {"pcscf"},
               "mayday run --format ju": {"junit"}, "mayday run --strict emerg": {"emergency"},
               "mayday run --target la": {"lab.json"}, "mayday decode sip la": {"lab.json"},
               "mayday completion z": {"zsh"}}
    done = subprocess.run(shell(wanted, tmp_path), cwd=tmp_path, capture_output=True, text=True, timeout=PATIENCE,
                          env=os.environ | {"HOME": str(tmp_path), "TERM": "dumb"})
    assert done.stderr == "" and len(wanted) > 25
    assert dict(zip(wanted, (set(line.split()) for line in done.stdout.splitlines()))) == wanted


def test_the_manual_page_renders_and_has_every_option():
    done = subprocess.run([need_program("groff"), "-man", "-Tascii", "-ww", "-P-cbou"], input=mayday("manual").stdout,
                          capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    parts = re.split(r"(?m)^   mayday ([a-z -]+)$", done.stdout)
    sections = {(): parts[0]} | {tuple(name.split()): text for name, text in zip(parts[1::2], parts[2::2])}
    assert sections.keys() == options_by_command().keys()
    for path, options in options_by_command().items():
        assert options - {"--help"} <= set(re.findall(r"--[\w-]+", sections[path]))


def test_the_version_is_the_projects():
    version = re.search(r"project\(mayday VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]
    assert mayday("--version").stdout == f"mayday {version}\n"
