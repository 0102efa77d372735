"""Write the Blender extension's zips to dist/, each with the wheels of SciPy, Manifold and resvg for its platform."""

import argparse
import json
import subprocess
import sys
import tomllib
import zipfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MANIFOLD = "4.0.0"  # the version of its wheels
RESVG = "0.5.0"  # the version of its wheel


@dataclass(frozen=True)
class Runtime:
    """A Python that Blender comes with, the oldest NumPy that it is paired with, and a SciPy that accepts that."""

    python: str
    numpy: str
    scipy: str


@dataclass(frozen=True)
class Target:
    platform: str  # as Blender names it
    wheel_tag: str  # or several, with commas
    runtimes: tuple[Runtime, ...]
    oldest_blender: str = ""  # where that is not the manifest's


_LINUX = "manylinux2014_x86_64,manylinux_2_28_x86_64"  # Blender itself needs glibc 2.28
_PYTHON_313 = Runtime("3.13", "2.2.4", "1.16.3")
_OFFICIAL = (Runtime("3.11", "1.24.3", "1.15.3"), _PYTHON_313)
_DISTRIBUTIONS = (Runtime("3.12", "1.26.4", "1.16.3"), _PYTHON_313, Runtime("3.14", "2.3.2", "1.16.3"))
TARGETS = {
    "linux-x64": Target("linux-x64", _LINUX, _OFFICIAL),
    "windows-x64": Target("windows-x64", "win_amd64", _OFFICIAL),
    "macos-arm64": Target("macos-arm64", "macosx_12_0_arm64", _OFFICIAL),
    "macos-x64": Target("macos-x64", "macosx_10_14_x86_64", _OFFICIAL),
    # No SciPy for Windows on ARM accepts NumPy 1.24.
    "windows-arm64": Target("windows-arm64", "win_arm64", (Runtime("3.11", "1.26.4", "1.16.3"), _PYTHON_313), "4.5.0"),
    "linux-x64-distro": Target("linux-x64", _LINUX, _DISTRIBUTIONS),
}


def fetch_wheel(package: str, version: str, python: str, wheel_tag: str) -> Path:
    """The path of a wheel in wheels/, where pip puts it on first use."""
    folder = ROOT / "wheels" / wheel_tag.partition(",")[0] / python
    pattern = f"{package}-{version}-*.whl"
    if not any(folder.glob(pattern)):
        wanted = [
            "--python-version",
            python,
            *(f"--platform={tag}" for tag in wheel_tag.split(",")),
            f"{package}=={version}",
        ]
        options = ["--quiet", "--no-deps", "--only-binary", ":all:", "--dest", str(folder)]
        if subprocess.run([sys.executable, "-m", "pip", "download", *options, *wanted], check=False).returncode:
            sys.exit(f"pip could not fetch {package} {version} for {wheel_tag} and Python {python}")
    return next(folder.glob(pattern))


def build(name: str, folder: Path) -> Path:
    target = TARGETS[name]
    wheels = [
        fetch_wheel(package, version, each.python, target.wheel_tag)
        for each in target.runtimes
        for package, version in (("scipy", each.scipy), ("manifold3d", MANIFOLD))
    ]
    wheels.append(fetch_wheel("resvg_py", RESVG, target.runtimes[0].python, target.wheel_tag))  # for every Python
    manifest = (ROOT / "blender_manifest.toml").read_text(encoding="utf-8")
    declared = tomllib.loads(manifest)
    if target.oldest_blender:
        manifest = manifest.replace(f'_min = "{declared["blender_version_min"]}"', f'_min = "{target.oldest_blender}"')
    added = f"platforms = {json.dumps([target.platform])}\n"
    added += f"wheels = {json.dumps([f'./wheels/{wheel.name}' for wheel in wheels])}\n"
    sources = [ROOT / "__init__.py", ROOT / "LICENSE", *ROOT.glob("addon/**/*.py"), *ROOT.glob("core/**/*.py")]
    sources += [*ROOT.glob("examples/*.svg"), *ROOT.glob("core/**/*.npz")]

    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"linelift-{declared['version']}-{name}.zip"
    partial = path.with_suffix(".part")
    with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as archive:
        # At the end, the added keys would belong to the manifest's last table.
        archive.writestr("blender_manifest.toml", added + manifest)
        for source in sorted(sources):
            archive.write(source, source.relative_to(ROOT).as_posix())
        for wheel in wheels:
            archive.write(wheel, f"wheels/{wheel.name}", zipfile.ZIP_STORED)
    return partial.replace(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", action="append", choices=list(TARGETS), help="default: all of them")
    parser.add_argument("--out", type=Path, default=ROOT / "dist", metavar="DIR")
    options = parser.parse_args()
    for name in options.platform or TARGETS:
        print(build(name, options.out))


if __name__ == "__main__":
    main()
