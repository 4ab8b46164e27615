"""Set up an environment and use it. Needs only Python 3.11 or later and pip.

python tasks.py demo    install scotmod, and run the export-fin scenario into out/
python tasks.py test    install the tools too, and run ruff, mypy, the import rule and pytest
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


def install(environment: Path, target: str) -> Path:
    """Make the environment if need be, install into it, and give its folder of programs."""
    programs = environment / ("Scripts" if os.name == "nt" else "bin")
    python = programs / ("python.exe" if os.name == "nt" else "python")
    # Debian and Ubuntu ship Python without ensurepip; the outer pip can install from outside.
    has_own_pip = importlib.util.find_spec("ensurepip") is not None
    if not python.exists():
        venv.create(environment, with_pip=has_own_pip, symlinks=os.name != "nt")
    outer_pip: list[str | Path] = [sys.executable, "-m", "pip", "--python", python]
    pip = [python, "-m", "pip"] if any(programs.glob("pip*")) else outer_pip
    call(*pip, "install", "--quiet", "--disable-pip-version-check", "--editable", target)
    return programs


def lint(programs: Path) -> None:
    """Type checkers cannot follow the package mapping, so they get a copy laid out as installed."""
    call(programs / "ruff", "check")
    call(programs / "ruff", "format", "--check")
    with tempfile.TemporaryDirectory() as scratch:
        folder, settings = Path(scratch), ROOT / "pyproject.toml"
        for name in ("scotmod", *PACKAGES):
            shutil.copytree(ROOT / name, folder / "scotmod" / ("" if name == "scotmod" else name))
        scripts = [ROOT / "tasks.py", *sorted(ROOT.glob("benchmarks/*.py"))]
        copies = [shutil.copy(script, folder) for script in scripts]
        call(programs / "mypy", "--config-file", settings, "scotmod", *copies, folder=folder)
        call(programs / "lint-imports", "--config", settings, "--no-cache", folder=folder)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("task", choices=["demo", "test", "lint"])
    parser.add_argument("--env", type=Path, default=ROOT / ".venv", help="default: .venv")
    arguments = parser.parse_args()
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("scotmod needs Python 3.11 or later.")
    programs = install(arguments.env.resolve(), "." if arguments.task == "demo" else ".[dev]")
    if arguments.task == "demo":
        call(programs / "scotmod", "run", "export-fin", "--out", "out")
        return
    lint(programs)
    if arguments.task == "test":
        call(programs / "pytest", "--quiet", "-rs", "--numprocesses", "auto", "--dist", "loadscope")


if __name__ == "__main__":
    main()
