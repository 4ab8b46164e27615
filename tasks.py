"""Set up an environment and use it. Needs only Python 3.11 or later and pip.

python tasks.py demo    install scotmod, and run the income-tax-penny scenario into out/
python tasks.py test    install the tools too, and run ruff, mypy, the import rule and pytest
python tasks.py slow    the few tests that `test` leaves out for their time
python tasks.py lint    the same without pytest
python tasks.py site    build the manual as a website, in build/site; a broken link fails it
python tasks.py lowest  check that the lowest versions allowed give the same numbers as the newest
python tasks.py package install the last commit as a wheel and by its git URL, and run each scenario
"""

import argparse
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PACKAGES = ("solver", "data", "calibration", "models", "scenarios", "reports")


def call(*command: str | Path, folder: Path = ROOT) -> None:
    """Run a command, and stop if it fails."""
    print("+", *command, flush=True)
    if code := subprocess.run(command, cwd=folder, check=False).returncode:
        sys.exit(code)


def pip(environment: Path, *arguments: str | Path) -> Path:
    """Make the environment if need be, run its pip, and give its folder of programs."""
    programs = environment / ("Scripts" if os.name == "nt" else "bin")
    python = programs / ("python.exe" if os.name == "nt" else "python")
    # Debian and Ubuntu ship Python without ensurepip; the outer pip can install from outside.
    has_own_pip = importlib.util.find_spec("ensurepip") is not None
    if not python.exists():
        venv.create(environment, with_pip=has_own_pip, symlinks=os.name != "nt")
    outer_pip: list[str | Path] = [sys.executable, "-m", "pip", "--python", python]
    program = [python, "-m", "pip"] if any(programs.glob("pip*")) else outer_pip
    call(*program, *arguments, "--quiet", "--disable-pip-version-check")
    return programs


def package() -> None:
    """Outside the checkout, and with a console that cannot show a pound sign."""
    os.environ.update(PYTHONIOENCODING="ascii", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0", LC_ALL="C")
    with tempfile.TemporaryDirectory() as scratch:
        folder, url = Path(scratch), f"git+{ROOT.as_uri()}"
        pip(folder / "wheel", "wheel", "--no-deps", "--wheel-dir", folder, url)
        for name, target in (("wheel", str(next(folder.glob("*.whl")))), ("git", url)):
            programs = pip(folder / name, "install", "--no-compile", target)
            for scenario in sorted(ROOT.glob("scenarios/bundled/*.toml")):
                call(programs / "scotmod", "run", scenario.stem, folder=folder)


def lowest_versions() -> list[str]:
    """Each dependency in pyproject.toml, pinned to the lowest version that it allows."""
    import tomllib  # here, so that an older Python gets as far as being told that it is too old

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if open_ended := [name for name in project["dependencies"] if ">=" not in name]:
        sys.exit(f"pyproject.toml gives no lowest version for {', '.join(open_ended)}.")
    return [name.replace(">=", "==") for name in project["dependencies"]]


def lowest(usual: Path) -> None:
    """Run the same commands with the lowest versions and the `usual` programs, side by side."""
    script = ROOT / "tests" / "versions.py"
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with subprocess.Popen([usual / "python", script, "run", folder / "usual"]) as meanwhile:
            pins = lowest_versions()
            programs = pip(folder / "env", "install", "--no-compile", "--editable", ".", *pins)
            call(programs / "python", script, "run", folder / "lowest")
        if meanwhile.returncode:
            sys.exit(meanwhile.returncode)
        call(usual / "python", script, "compare", folder / "usual", folder / "lowest")


def lint(programs: Path) -> None:
    """Type checkers cannot follow the package mapping, so they get a copy laid out as installed."""
    call(programs / "ruff", "check")
    call(programs / "ruff", "format", "--check")
    with tempfile.TemporaryDirectory() as scratch:
        folder, settings = Path(scratch), ROOT / "pyproject.toml"
        for name in ("scotmod", *PACKAGES):
            shutil.copytree(ROOT / name, folder / "scotmod" / ("" if name == "scotmod" else name))
        scripts = [ROOT / "tasks.py", *ROOT.glob("docs/*.py"), *ROOT.glob("benchmarks/*.py")]
        copies = [shutil.copy(script, folder) for script in scripts]
        call(programs / "mypy", "--config-file", settings, "scotmod", *copies, folder=folder)
        call(programs / "lint-imports", "--config", settings, "--no-cache", folder=folder)


def site(programs: Path) -> None:
    """Build from nothing, since Sphinx warns only of the pages that it reads again."""
    folder = ROOT / "build" / "site"
    shutil.rmtree(folder, ignore_errors=True)
    with tempfile.TemporaryDirectory() as scratch:
        options = ["--fail-on-warning", "--quiet", "--conf-dir", "docs", "--doctree-dir", scratch]
        call(programs / "sphinx-build", *options, ".", folder)
    print(f"Open {(folder / 'index.html').as_uri()}")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    tasks = ["demo", "test", "slow", "lint", "site", "lowest", "package"]
    parser.add_argument("task", choices=tasks)
    parser.add_argument("--env", type=Path, default=ROOT / ".venv", help="default: .venv")
    arguments = parser.parse_args()
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("scotmod needs Python 3.11 or later.")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # or each new process compiles pandas again
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests use every core already
    if arguments.task == "package":
        package()
        return
    target = {"demo": ".", "lowest": ".", "site": ".[docs]"}.get(arguments.task, ".[dev]")
    programs = pip(arguments.env.resolve(), "install", "--no-compile", "--editable", target)
    if arguments.task == "demo":
        call(programs / "scotmod", "run", "income-tax-penny", "--out", "out")
        return
    if arguments.task == "site":
        site(programs)
        return
    if arguments.task == "lowest":
        lowest(programs)
        return
    if arguments.task != "slow":
        lint(programs)
    pytest: list[str | Path] = [programs / "pytest", "--quiet", "-rs", "--numprocesses", "auto"]
    if arguments.task == "test":
        call(*pytest, "--dist", "loadscope", "-m", "not slow")
    if arguments.task == "slow":
        call(*pytest, "--dist", "worksteal", "-m", "slow")


if __name__ == "__main__":
    main()
