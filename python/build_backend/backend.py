"""Builds the package for pip (PEP 517). It needs Go and a C compiler, and downloads no Python package.

Run as a program, it writes the wheel to the folder that it is given.
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
RELEASE = f"{PROJECT['name']}-{PROJECT['version']}"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    # With ctypes, one wheel serves every version of Python.
    tag = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
    package, info = ROOT / "python" / "ampo", f"{RELEASE}.dist-info"
    files = {f"ampo/{path.name}": path.read_bytes() for path in sorted([*package.glob("*.py"), package / "py.typed"])}
    files["ampo/libampo.so"] = _library()
    files[f"{info}/licenses/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[f"{info}/METADATA"] = _metadata()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: ampo\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = "".join(f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel_name = f"{RELEASE}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel_name), "w") as wheel:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)  # undated, so that a build can be repeated
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel_name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    tracked = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    sdist_name = f"{RELEASE}.tar.gz"
    with tarfile.open(Path(sdist_directory, sdist_name), "w:gz") as sdist:
        for name in os.fsdecode(tracked).split("\0")[:-1]:
            sdist.add(ROOT / name, f"{RELEASE}/{name}")
        entry = tarfile.TarInfo(f"{RELEASE}/PKG-INFO")
        entry.size = len(_metadata())
        sdist.addfile(entry, io.BytesIO(_metadata()))
    return sdist_name


def _library() -> bytes:
    if shutil.which("go") is None:
        raise SystemExit("Building ampo needs Go 1.26 or later on the PATH, and a C compiler.")
    with tempfile.TemporaryDirectory() as folder:
        library = Path(folder, "libampo.so")
        subprocess.run(
            ["go", "build", "-tags=libampo", "-trimpath", "-buildvcs=false", "-buildmode=c-shared", "-ldflags=-s",
             "-o", library, "./libampo"],
            cwd=ROOT, env={**os.environ, "CGO_ENABLED": "1"}, check=True,
        )
        return library.read_bytes()


def _metadata() -> bytes:
    fields = [
        ("Metadata-Version", "2.1"), ("Name", PROJECT["name"]), ("Version", PROJECT["version"]),
        ("Summary", PROJECT["description"]), ("License", PROJECT["license"]),
        ("Requires-Python", PROJECT["requires-python"]),
        *(("Requires-Dist", requirement) for requirement in PROJECT["dependencies"]),
    ]
    return "".join(f"{name}: {value}\n" for name, value in fields).encode()


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()


if __name__ == "__main__":
    print(Path(sys.argv[1], build_wheel(sys.argv[1])))
