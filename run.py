#!/usr/bin/env python3
"""Sets up .venv from the pinned requirements, then serves, tests or runs a command.

python3 run.py [--host HOST] [--port PORT]   serve
python3 run.py test [PYTEST ARGUMENTS]       run the tests
python3 run.py COMMAND [ARGUMENTS]           any solubility-db command
"""

# Only the standard library, and syntax old enough to tell an older Python that it is too old.
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
MINIMUM_PYTHON = (3, 11)


def install(requirements: str) -> None:
    """Installs one requirements file, unless it and the packaging are as they were last time."""
    described = b"".join(
        (ROOT / name).read_bytes()
        for name in (requirements, "requirements.txt", "pyproject.toml", "setup.py")
    )
    digest = hashlib.sha256(described + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text(encoding="ascii") == digest:
        return
    print(f"Installing {requirements} into .venv; this takes a few minutes.", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    try:
        if not (PYTHON.exists() and any(VENV.glob("*.installed"))):
            venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
        # Standard output belongs to the command, which may be writing a CSV to it.
        for arguments in (["-r", requirements], ["--no-deps", "-e", "."]):
            subprocess.run(pip + arguments, cwd=ROOT, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(
            f"Set-up failed: {error}\nIt needs a network connection and Python's venv module "
            "(on Debian and Ubuntu, the package python3-venv). Run it again to continue."
        )
    stamp.write_text(digest, encoding="ascii")


def hand_over(*arguments: str) -> None:
    command = [str(PYTHON), *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    try:
        sys.exit(subprocess.call(command))
    except KeyboardInterrupt:
        sys.exit(130)


def main() -> None:
    if sys.version_info < MINIMUM_PYTHON:
        sys.exit(f"Solubility DB needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    arguments = sys.argv[1:]
    if arguments in (["--help"], ["-h"]):
        from solubility_db.cli import usage

        print(__doc__, usage(), sep="\n")
        return
    if arguments[:1] == ["test"]:
        install("requirements-dev.txt")
        os.chdir(ROOT)
        hand_over("-m", "pytest", *arguments[1:])
    install("requirements.txt")
    if not arguments or (arguments[0].startswith("-") and arguments != ["--version"]):
        arguments.insert(0, "serve")
    hand_over(str(ROOT / "manage.py"), *arguments)


if __name__ == "__main__":
    main()
