"""Configures LLVM's lit for the tests of what the MIR and the LLVM IR look like.

`./x lit` runs them. A test is a `.leaf` file, or a `.test` file that `split-file` cuts into several.
Its RUN lines may use `%leaf` and LLVM's tools: FileCheck, not, opt, split-file and the rest.
"""

import os
import platform
import shlex
from pathlib import Path
from typing import Any

import lit.formats  # type: ignore[import-not-found, import-untyped, unused-ignore]

# lit runs this file with these two already defined.
config: Any = globals()["config"]
lit_config: Any = globals()["lit_config"]

source = Path(__file__).resolve().parent
leaf = Path(lit_config.params.get("leaf", source.parent / "target/debug/leaf")).resolve()
tools = Path(lit_config.params.get("llvm", "/usr/lib/llvm-22")) / "bin"
if not leaf.is_file():
    lit_config.fatal(f"there is no {leaf}: run `./x lit`, or pass --param leaf=PATH")

config.name = "leaf"
config.test_format = lit.formats.ShTest()
config.suffixes = [".leaf", ".test"]
config.excludes = ["Inputs"]
config.available_features.add(platform.machine())
config.test_source_root = str(source)
config.test_exec_root = str(leaf.parent / "lit")

config.substitutions.append(("%leaf", shlex.quote(str(leaf))))
config.environment["PATH"] = os.pathsep.join([str(tools), config.environment["PATH"]])
config.environment["XDG_CACHE_HOME"] = str(leaf.parent / "lit" / "cache")
config.environment["LEAF_VERIFY"] = "1"
