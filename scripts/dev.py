"""Run Linelift from a checkout with nothing but Python. It sets up its own virtual environment.

python scripts/dev.py solve FILE... --out DIR   the linelift command
python scripts/dev.py test [PYTEST ARGUMENTS]   the tests
python scripts/dev.py lint                      ruff and mypy
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from shutil import copy, copytree

ROOT = Path(__file__).resolve().parent.parent
# The matrices are small, so more threads only wait for each other.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def environment(extra: str = "") -> Path:
    """The Python of an environment with the project and perhaps one of its extras, made or refreshed as needed."""
    folder = ROOT / f".venv-{sys.version_info.major}.{sys.version_info.minor}-{extra or 'run'}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp, wanted = folder / "installed.toml", (ROOT / "pyproject.toml").read_bytes()
    if not stamp.exists() or stamp.read_bytes() != wanted:
        print(f"Setting up {folder.name}", file=sys.stderr)
        venv.create(folder, with_pip=True)
        run(python, "-m", "pip", "install", "--quiet", "--editable", f".[{extra}]" if extra else ".", folder=ROOT)
        stamp.write_bytes(wanted)
    return python


def run(*command: str | Path, folder: Path | None = None) -> None:
    if code := subprocess.run(command, cwd=folder, check=False).returncode:
        sys.exit(code)


def lint() -> None:
    python = environment("lint")
    run(python, "-m", "ruff", "check", ".", folder=ROOT)
    run(python, "-m", "ruff", "format", "--check", ".", folder=ROOT)
    # mypy names a package after its folder, and the checkout's may be called anything.
    with tempfile.TemporaryDirectory() as scratch:
        for part in ("core", "addon"):
            copytree(ROOT / part, Path(scratch, "linelift", part))
        copy(ROOT / "__init__.py", Path(scratch, "linelift"))
        copytree(ROOT / "scripts", Path(scratch, "scripts"))
        options = ["--config-file", str(ROOT / "pyproject.toml"), "--cache-dir", str(ROOT / ".mypy_cache")]
        run(python, "-m", "mypy", *options, "linelift", "scripts", folder=Path(scratch))


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Linelift needs Python 3.11 or newer")
    job, *arguments = sys.argv[1:] or [""]
    if job == "solve":
        run(environment(), "-m", "linelift.core.cli", "solve", *arguments)
    elif job == "test":
        os.environ.update(ONE_THREAD)
        run(environment("test"), "-m", "pytest", *arguments, folder=ROOT)
    elif job == "lint":
        lint()
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main()
