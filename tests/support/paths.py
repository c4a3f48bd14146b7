"""Where the checkout, its binaries and the optional public instances are."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("SADDLE_BUILD", ROOT / "build")).resolve()
SADDLE = BUILD / "saddle"
SADDLED = BUILD / "saddled"
# The Python package in the checkout has no library of its own.
os.environ.setdefault("SADDLE_LIBRARY", str(BUILD / "libsaddle.so"))
CORPUS = Path(os.environ["LP_CORPUS"]).resolve() if os.environ.get("LP_CORPUS") else None


def models_in(folder):
    return sorted(path for path in Path(folder).iterdir() if {".mps", ".lp"} & set(path.suffixes))


def instance_name(path):
    return path.name.split(".")[0]
