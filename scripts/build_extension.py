"""Write the Blender extension's zips to dist/, each with SciPy's wheels for its platform."""

import argparse
import json
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
SCIPY = "1.16.3"  # suits the NumPy of every supported Blender
PYTHONS = ("3.11", "3.13")
WHEEL_TAGS = {
    "linux-x64": "manylinux2014_x86_64",
    "windows-x64": "win_amd64",
    "macos-arm64": "macosx_12_0_arm64",
    "macos-x64": "macosx_10_14_x86_64",
}


def fetch_wheel(platform: str, python: str) -> Path:
    """From wheels/, where pip puts it on first use."""
    folder = ROOT / "wheels" / platform / python
    pattern = f"scipy-{SCIPY}-*.whl"
    if not any(folder.glob(pattern)):
        wanted = ["--python-version", python, "--platform", WHEEL_TAGS[platform], f"scipy=={SCIPY}"]
        options = ["--quiet", "--no-deps", "--only-binary", ":all:", "--dest", str(folder)]
        if subprocess.run([sys.executable, "-m", "pip", "download", *options, *wanted], check=False).returncode:
            sys.exit(f"pip could not fetch SciPy {SCIPY} for {platform} and Python {python}")
    return next(folder.glob(pattern))


def build(platform: str, folder: Path) -> Path:
    manifest = (ROOT / "blender_manifest.toml").read_text(encoding="utf-8")
    wheels = [fetch_wheel(platform, python) for python in PYTHONS]
    manifest += f"platforms = {json.dumps([platform])}\n"
    manifest += f"wheels = {json.dumps([f'./wheels/{wheel.name}' for wheel in wheels])}\n"
    sources = [ROOT / "__init__.py", ROOT / "LICENSE", *ROOT.glob("addon/**/*.py"), *ROOT.glob("core/**/*.py")]
    sources += [*ROOT.glob("examples/*.svg"), ROOT / "core/neural/weights.npz"]

    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"linelift-{tomllib.loads(manifest)['version']}-{platform}.zip"
    partial = target.with_suffix(".part")
    with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("blender_manifest.toml", manifest)
        for source in sorted(sources):
            archive.write(source, source.relative_to(ROOT).as_posix())
        for wheel in wheels:
            archive.write(wheel, f"wheels/{wheel.name}", zipfile.ZIP_STORED)
    return partial.replace(target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", action="append", choices=list(WHEEL_TAGS), help="default: all of them")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", metavar="DIR")
    options = parser.parse_args()
    for platform in options.platform or WHEEL_TAGS:
        print(build(platform, options.out))


if __name__ == "__main__":
    main()
