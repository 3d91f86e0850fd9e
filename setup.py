"""Builds the Cython kernels. They are optional: without a C compiler the NumPy ones run."""

import runpy
from pathlib import Path

import numpy as np
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

FOLDER = Path("solvers/conesolve/compiled")
COMPILED = runpy.run_path(str(FOLDER / "__init__.py"))
DIRECTIVES = {"language_level": 3, "boundscheck": False, "wraparound": False, "cdivision": True}


class BuildKernels(build_ext):
    """Builds by content and not by date, and stamps each extension with its sources' digest."""

    def run(self) -> None:
        """Build the extensions. In a checkout, only those whose sources have changed."""
        wanted, self.digests, self.force = self.extensions, {}, True
        if self.inplace:
            self.extensions = [e for e in wanted if not COMPILED["is_built"](Path(e.sources[0]))]
        super().run()
        self.extensions = wanted
        for name, digest in self.digests.items():
            COMPILED["stamp"](Path(self.get_ext_fullpath(name))).write_text(digest)

    def build_extension(self, extension: Extension) -> None:
        """Translate and compile one extension. A failure leaves no older one in its place."""
        digest = COMPILED["digest"](Path(extension.sources[0]))
        target = Path(self.get_ext_fullpath(extension.name))
        for path in (target, COMPILED["stamp"](target)):
            path.unlink(missing_ok=True)
        (translated,) = cythonize(
            extension,
            build_dir=self.build_temp,
            include_path=["solvers"],
            compiler_directives=DIRECTIVES,
            force=True,
            quiet=True,
        )
        if self.compiler.compiler_type == "unix":
            translated.extra_compile_args = ["-O3", "-g0", "-fno-math-errno"]
        translated._needs_stub = False
        super().build_extension(translated)
        self.digests[extension.name] = digest


setup(
    cmdclass={"build_ext": BuildKernels},
    ext_modules=[
        Extension(
            f"conesolve.compiled.{source.stem}",
            [(FOLDER / source.name).as_posix()],
            include_dirs=[np.get_include()],
            define_macros=[("NPY_NO_DEPRECATED_API", "NPY_1_7_API_VERSION")],
            optional=True,
        )
        for source in COMPILED["SOURCES"]
    ],
)
