"""Compiles the hot loops, which are the modules that import the C type Int or have a .pxd file.

The system's C compiler is tried first, and then the one in the ziglang wheel. If neither works, the install goes on
with interpreted hot loops. FTB_OPT_COMPILE=0 asks for that, and FTB_OPT_CHECK_BOUNDS=1 for a check of every index.
"""

import compileall
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Distribution, Extension, setup
from setuptools.command.build_ext import build_ext

SHARED_MODULE = "ftb_opt.support._cython"  # Cython's own code for arrays, which is most of any one module.
HEADERS = Path(sysconfig.get_path("include"))
RECORD = Path("ftb_opt", "support", f"built{sysconfig.get_config_var('EXT_SUFFIX')}.txt")
CHECKS_BOUNDS = os.environ.get("FTB_OPT_CHECK_BOUNDS") == "1"
# A build with checks is for tests, and -O1 compiles in far less time.
# Fused multiply-adds would round otherwise than the interpreter does.
C_FLAGS = ["-O1" if CHECKS_BOUNDS else "-O2", "-g0", "-ffp-contract=off"]
ZIG = "ziglang>=0.14"


def hot_loop_sources() -> list[Path]:
    def is_hot(path: Path) -> bool:
        uses_c_types = re.search(r"^from ftb_opt.* import .*\bInt\b", path.read_text(encoding="utf-8"), re.MULTILINE)
        return bool(uses_c_types) or path.with_suffix(".pxd").exists()

    return sorted(filter(is_hot, Path("ftb_opt").rglob("*.py")))


def has_system_compiler() -> bool:
    """Whether it builds a module. A `cc` on the PATH may be a stub, or lack its libraries."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
        command = build_ext(Distribution({"ext_modules": [Extension("probe", [str(source)])]}))
        command.build_lib = command.build_temp = folder
        try:
            command.ensure_finalized()
            command.run()
        except Exception:  # Each platform's compiler has its own way to be missing.
            return False
    return True


def can_get_zig() -> bool:
    """A build requirement that cannot be met ends the install, and not every platform or mirror has this wheel."""
    if not (HEADERS / "Python.h").exists():
        return False
    if importlib.util.find_spec("ziglang"):
        return True
    with tempfile.TemporaryDirectory() as folder:
        options = ["--dry-run", "--no-deps", "--only-binary=:all:", "--retries=1", f"--target={folder}"]
        # With -I, Python leaves the isolated build and sees its own pip again.
        trial = subprocess.run([sys.executable, "-I", "-m", "pip", "install", *options, ZIG], capture_output=True)
    return trial.returncode == 0 or b"No module named pip" in trial.stderr  # Another installer is taken on trust.


class BuildHotLoops(build_ext):
    """Builds all hot loops or none, since compiled ones can only call compiled ones."""

    def run(self) -> None:
        self.force = True  # Timestamps do not show a change of flags.
        records = [Path(self.build_lib, RECORD), *[RECORD] * bool(self.inplace)]
        outputs = [Path(self.build_lib, self.get_ext_filename(extension.name)) for extension in self.extensions]
        for path in [*records, *outputs, *map(Path, self.get_output_mapping().values())]:
            path.unlink(missing_ok=True)
        try:
            with tempfile.TemporaryDirectory() as self.build_temp:
                self.translate()
                super().run()
        except Exception as error:
            print(
                f"warning: ftb_opt's hot loops could not be compiled, and will be interpreted: {error}", file=sys.stderr
            )
            for path in outputs:
                path.unlink(missing_ok=True)
            self.extensions = []
            return
        sources = [*hot_loop_sources(), *sorted(Path("ftb_opt").rglob("*.pxd"))]
        if self.inplace:  # pip does this for any other install, and a first run would take twice as long without.
            compileall.compile_dir("ftb_opt", quiet=2)
        lines = [f"{path.as_posix()} {zlib.crc32(path.read_bytes())}" for path in sources]
        for record in records:  # ftb_opt/support/compiled/builds.py reads it.
            record.write_text("\n".join([*lines, f"{SHARED_MODULE.replace('.', '/')}.py", ""]), encoding="utf-8")

    def translate(self) -> None:
        """Turn each extension's source from Python into C."""
        from Cython.Build import cythonize

        for extension in self.extensions:
            extension.sources = [self.with_c_imports(Path(source)) for source in extension.sources]
        directives = dict.fromkeys(("boundscheck", "initializedcheck", "overflowcheck"), CHECKS_BOUNDS)
        translated = cythonize(
            self.extensions,
            build_dir=self.build_temp,
            include_path=["."],
            shared_utility_qualified_name=SHARED_MODULE,
            compiler_directives={"language_level": 3, "infer_types": True, "wraparound": False, **directives},
        )
        sources = {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]

    def with_c_imports(self, source: Path) -> str:
        """A copy that imports each module with a .pxd file as C. Cython spells that in a way that Python cannot run."""
        text = source.read_text(encoding="utf-8")
        for face in Path("ftb_opt").rglob("*.pxd"):
            module = ".".join(face.with_suffix("").parts)
            text = text.replace(f"from {module} import", f"from cython.cimports.{module} import")
        if "cython.cimports.ftb_opt" not in text:
            return str(source)
        copy = Path(self.build_temp, "sources", source)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(text, encoding="utf-8")
        if source.with_suffix(".pxd").exists():
            shutil.copy(source.with_suffix(".pxd"), copy.parent)
        return str(copy)

    def build_extensions(self) -> None:
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            list(pool.map(self.build_extension if USE_SYSTEM_COMPILER else self.build_with_zig, self.extensions))

    def build_with_zig(self, extension: Extension) -> None:
        """Called directly, since zig refuses many of the flags that Python was built with."""
        output = Path(self.get_ext_fullpath(extension.name))
        output.parent.mkdir(parents=True, exist_ok=True)
        linking = {
            "darwin": ["-undefined", "dynamic_lookup"],
            "win32": [f"-L{Path(sys.base_prefix, 'libs')}", f"-lpython{sysconfig.get_config_var('py_version_nodot')}"],
        }.get(sys.platform, ["-fPIC"])
        flags = [*C_FLAGS, "-w", "-s", "-DNDEBUG", "-fwrapv", "-mcpu=baseline", f"-I{HEADERS}", *linking]
        caches = dict.fromkeys(("ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"), self.build_temp)
        command = [sys.executable, "-m", "ziglang", "cc", "-shared", *extension.sources, *flags, "-o", str(output)]
        subprocess.run(command, check=True, env={**os.environ, **caches})


def extensions() -> list[Extension]:
    modules = {".".join(path.with_suffix("").parts): [path.as_posix()] for path in hot_loop_sources()}
    flags = [] if sys.platform == "win32" else C_FLAGS
    return [
        Extension(name, sources, extra_compile_args=flags) for name, sources in {SHARED_MODULE: [], **modules}.items()
    ]


if os.environ.get("FTB_OPT_COMPILE") == "0":
    setup()
else:
    USE_SYSTEM_COMPILER = has_system_compiler()
    setup(
        ext_modules=extensions(),
        cmdclass={"build_ext": BuildHotLoops},
        setup_requires=[ZIG] if not USE_SYSTEM_COMPILER and can_get_zig() else [],
    )
