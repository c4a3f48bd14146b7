"""Builds libsaddle into the package. Where that fails, the package is still a daemon's client."""

import os
import platform
import shlex
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.bdist_wheel import bdist_wheel
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
# An sdist has its own copy of what is otherwise in the checkout.
ROOT = HERE if (HERE / "solver").is_dir() else HERE.parent.parent
LIBRARY_LIST = Path("deploy/libraries.tsv")

# As in mk/build.mk, so that this library and the daemon compute the same bits.
FLAGS = "-std=gnu11 -D_GNU_SOURCE -fopenmp -fPIC -fvisibility=hidden -ffp-contract=off -fno-math-errno -fno-trapping-math -ftree-vectorize"
KERNEL_FLAGS = {"avx2": "-mavx2 -mfma", "avx512": "-mavx512f -mfma"}
LIBRARIES = "-fopenmp -lamd -lcamd -lz -lbz2 -llzma -lzstd -lm"


def run_compiler(*arguments: object, flags: str) -> None:
    words = f"{os.environ.get('CC', 'cc')} {os.environ.get('CPPFLAGS', '')} {os.environ.get('CFLAGS', '-O2')}"
    subprocess.run([*shlex.split(words), *map(str, arguments), *shlex.split(flags)], check=True)


def compile_library(target: Path, scratch: Path) -> None:
    solver = ROOT / "solver"
    sources = [
        path
        for path in sorted(solver.rglob("*.c"))
        if platform.machine() == "x86_64" or path.stem not in KERNEL_FLAGS
    ]
    if not sources:
        raise OSError(f"there are no sources in {solver}")

    def compile_one(source: Path) -> Path:
        output = scratch / "-".join(source.relative_to(solver).with_suffix(".o").parts)
        run_compiler(
            "-I",
            solver,
            "-c",
            source,
            "-o",
            output,
            flags=f"{FLAGS} {KERNEL_FLAGS.get(source.stem, '')}",
        )
        return output

    scratch.mkdir(parents=True, exist_ok=True)
    target.parent.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        objects = list(pool.map(compile_one, sources))
    run_compiler(
        "-shared", *objects, "-o", target, flags=f"{os.environ.get('LDFLAGS', '')} {LIBRARIES}"
    )


def notices() -> str:
    """What libsaddle links or carries, with the licences' texts where the system has them."""
    rows = [line.split("\t") for line in (ROOT / LIBRARY_LIST).read_text().splitlines()[1:]]
    used = [row for row in rows if row[2] == "libsaddle"]
    parts = [
        "libsaddle links or carries these libraries.\n",
        *(f"{row[0]}: {row[1]}" for row in used),
    ]
    for name, *_, package in used:
        if (text := Path("/usr/share/doc", package, "copyright")).exists():
            parts.append(f"\n\n===== {name}\n\n{text.read_text(errors='replace')}")
    for name in ("Apache-2.0", "GPL-3"):
        if (text := Path("/usr/share/common-licenses", name)).exists():
            parts.append(f"\n\n===== {name}\n\n{text.read_text()}")
    return "\n".join(parts) + "\n"


class BuildLibrary(build_ext):
    """ctypes loads the library, so it needs nothing of Python's, and has no tag in its name."""

    def get_ext_filename(self, fullname: str) -> str:
        return f"{fullname.replace('.', os.sep)}.so"

    def build_extension(self, extension: Extension) -> None:
        target = Path(self.get_ext_fullpath(extension.name))
        try:
            compile_library(target, Path(self.build_temp))
        except (OSError, subprocess.CalledProcessError) as error:
            target.unlink(missing_ok=True)
            self.warn(f"libsaddle was not built, so this installation will need a daemon: {error}")
        else:
            (target.parent.parent / "LIBRARIES.txt").write_text(notices(), encoding="utf-8")


class WheelForAnyPython(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


class SdistWithSolver(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        shutil.copytree(ROOT / "solver", Path(base_dir, "solver"))
        Path(base_dir, LIBRARY_LIST).parent.mkdir()
        shutil.copy(ROOT / LIBRARY_LIST, base_dir / LIBRARY_LIST)


setup(
    ext_modules=[Extension("saddle._local.libsaddle", [], optional=True)],
    cmdclass={
        "build_ext": BuildLibrary,
        "bdist_wheel": WheelForAnyPython,
        "sdist": SdistWithSolver,
    },
)
