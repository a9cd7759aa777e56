"""What the wheel installs, and the documents."""

import doctest
import importlib.metadata
import inspect
import re
import runpy
import subprocess
import sys
import sysconfig
from pathlib import Path

import labfmt
import pytest

ROOT = Path(__file__).resolve().parents[3]
COMMAND = Path(sysconfig.get_path("scripts"), "labfmt")


def test_it_needs_only_numpy():
    assert [re.split("[<>=]", it)[0] for it in importlib.metadata.requires("labfmt")] == ["numpy"]
    code = (
        "import labfmt, sys; print({'pandas', 'xarray', 'pytest', 'hypothesis'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_the_command_is_installed(spectrum):
    def run(*arguments):
        ended = subprocess.run(
            [COMMAND, *arguments], capture_output=True, input=bytes(spectrum), check=False
        )
        return ended.returncode, ended.stdout

    assert run("--version") == (0, f"labfmt {labfmt.__version__}\n".encode())
    assert run("get", "-", "common.title") == (0, b"Run 1\n")
    assert run("convert", "run.dat", "--to", "sdf", "-o", "-") == (0, bytes(spectrum))
    Path("cut.dat").write_bytes(bytes(spectrum)[:-4])
    assert [run("check", name)[0] for name in ("run.dat", "cut.dat", "absent")] == [0, 1, 2]


def test_the_version_is_the_crates():
    assert f'\nversion = "{labfmt.__version__}"\n' in (ROOT / "Cargo.toml").read_text("utf-8")


@pytest.mark.parametrize("module", [labfmt, labfmt.sdd, labfmt.star, labfmt.testing])
def test_all_that_is_public_has_a_docstring(module):
    for name in module.__all__:
        public = getattr(module, name)
        members = vars(public).items() if inspect.isclass(public) else []
        for own, member in [(name, public), *members]:
            if not own.startswith("_") and (callable(member) or isinstance(member, property)):
                assert member.__doc__, f"{name}: {own}"


@pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
def test_the_manuals_examples_give_what_it_shows():
    text = (ROOT / "docs/python.md").read_text("utf-8")
    sessions = "\n".join(re.findall(r"```pycon\n(.*?)```", text, re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(sessions, {}, "python.md", None, 0)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    failed, attempted = doctest.DocTestRunner(optionflags=flags).run(examples)
    assert attempted > 30 and not failed


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_scripts_in_a_page_run(page):
    scripts = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    Path("test_page.py").write_text("\n".join([*scripts, "def test_loaded(): pass"]), "utf-8")
    assert scripts
    subprocess.run([sys.executable, "-m", "pytest", "-q", "test_page.py"], check=True)


def test_the_sdfascii_example_finds_what_the_manual_says(capsys):
    runpy.run_path(str(ROOT / "bindings/python/examples/try_sdfascii.py"), run_name="__main__")
    printed = capsys.readouterr().out.strip()
    causes = ["variant = rev3", "variant = rev1", "y_type = long or double", "more than 1 scan"]
    assert [cause for cause in causes if cause not in printed] == []
