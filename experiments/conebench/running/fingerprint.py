"""Digests of the code and the library versions that a trial's outcome depends on."""

import ast
import json
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from glob import glob
from hashlib import sha256
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import find_spec, resolve_name
from itertools import product
from pathlib import Path
from typing import Any

import conesolve
from conebench.errors import UsageError
from conebench.running.requirements import content, module_version, version

_ALWAYS_USED = ("numpy", "scipy", "clarabel", "qdldl", "piqp")
_JUDGES = (
    "running/measuring.py",
    "running/calls.py",
    "running/judging.py",
    "running/clocks.py",
    "running/seeding.py",
    "running/memory.py",
    "running/program.py",
    "running/program_answer.py",
    "running/instance_digest.py",
    "instances/instance.py",
)
_INSTALLED = {"site-packages", "dist-packages"}
_SCRIPTS = (".py", ".sh", ".jl", ".m", ".R")
_PROGRAMS = (b"#!", b"\x7fELF")
_HARNESS = Path(__file__).parents[1]


def digest(*parts: Any) -> str:
    """Digest JSON values, whatever the order of their keys."""
    return sha256(json.dumps(parts, sort_keys=True, default=repr).encode()).hexdigest()[:20]


@cache
def libraries() -> str:
    """Digest the solver library, the code that judges a trial, and what they always use."""
    return digest(_texts(), conesolve.KERNELS, [version(package) for package in _ALWAYS_USED])


@cache
def own_code() -> str:
    """Digest that code and the built-in generators, which is the same on every machine."""
    return digest(_texts(*sorted((_HARNESS / "instances").glob("*.py"))))


def _texts(*more: Path) -> list[str]:
    library = Path(conesolve.__file__).parent.rglob("*")
    sources = sorted(path for path in library if path.suffix in (".py", ".pyx", ".pxd"))
    sources += [_HARNESS / name for name in _JUDGES]
    return [path.read_text(encoding="utf-8") for path in (*sources, *more)]


def files(patterns: Sequence[str], folder: Path) -> list[str]:
    """Digest the files that `depends_on` names."""
    return [f"{name} {content(path)}" for name, path in named_files(patterns, folder)]


def named_files(patterns: Sequence[str], folder: Path) -> Iterator[tuple[str, Path]]:
    """Yield the name and the path of each file under a path, a folder or a pattern such as *.c."""
    for pattern in patterns:
        whole = folder / Path(pattern).expanduser()
        matched = glob(os.path.expanduser(pattern), root_dir=folder, recursive=True)
        roots = [whole] if whole.exists() else sorted(folder / path for path in matched)
        if not roots:
            raise UsageError(f"depends_on names {pattern}, and there is no such file in {folder}")
        for root in roots:
            for path in sorted(root.rglob("*")) if root.is_dir() else [root]:
                inner = path.relative_to(root).parts
                if path.is_file() and not any(p[0] == "." or p == "__pycache__" for p in inner):
                    yield "/".join([root.name, *inner]), path


def scripts(text: str, folder: Path) -> Iterator[str]:
    """Digest each of the `named_scripts`."""
    return map(content, named_scripts(text, folder))


def named_scripts(text: str, folder: Path) -> Iterator[Path]:
    """Yield each script or program that `text` names, from `folder` or the working folder.

    Other files count only through `depends_on`: code also names its output files, which change.
    """
    words = dict.fromkeys([text, *text.split()]) if len(text) < 1000 and "\n" not in text else ()
    for word, root in product(words, dict.fromkeys([folder, Path.cwd()])):
        with suppress(OSError, ValueError):
            if (path := root / word).is_file():
                with path.open("rb") as file:
                    if path.suffix in _SCRIPTS or file.read(4).startswith(_PROGRAMS):
                        yield path


def code_of(path: str, folders: tuple[str, ...], *, installed: bool = True) -> list[str]:
    """Return the text of the function at a dotted `path`, and of the code that it uses.

    Only what the function reaches counts, so adding another to its file changes nothing. Packages
    in site-packages count by their version, and other modules by their content, since they may be
    edited. With `installed`, the function's own package counts by its content wherever it lies.
    """
    module, _, name = path.replace(":", ".").rpartition(".")
    return _code(module, name, folders, installed)


def module_code(module: str, folders: tuple[str, ...]) -> list[str]:
    """Return the text of a module and of the code that it uses, or its package's version."""
    return _code(module, None, folders, installed=False)


def _code(module: str, name: str | None, folders: tuple[str, ...], installed: bool) -> list[str]:
    roots, top = list(map(Path, folders)), module.partition(".")[0]
    if installed and top != "conebench" and (source := file_of(module)):
        above = source.parents[module.count(".") + (source.stem == "__init__")]
        roots += [source, above / top]
    return sorted(set(_reached(module, name, roots, set())))


def _reached(module: str, name: str | None, roots: list[Path], seen: set[str]) -> Iterator[str]:
    """Yield the statements of a module that `name` needs, or all, and what they import or run."""
    top = module.partition(".")[0]
    if module in seen or top in sys.stdlib_module_names or top == "conesolve":
        return
    seen.add(module)
    source = file_of(module)
    if source is None or not _counts_by_content(top, source, roots):
        package = file_of(top)
        if top != "conebench" and not (package and _counts_by_content(top, package, roots)):
            yield f"{top} {module_version(top)}"
    elif source.suffix != ".py":
        yield content(source)
    else:
        body = ast.parse(source.read_bytes()).body
        parent = module if source.stem == "__init__" else module.rpartition(".")[0]
        for statement in body if name is None else _needed(body, name):
            yield ast.unparse(statement)
            for node in () if top == "conebench" else ast.walk(statement):
                if isinstance(node, ast.Constant) and isinstance(node.value, str):
                    yield from scripts(node.value, source.parent)
            for imported in imports(statement, parent):
                yield from _reached(imported, None, roots, seen)


def _counts_by_content(package: str, source: Path, roots: list[Path]) -> bool:
    """Say whether a file is a built-in instance, or is the user's to edit."""
    if package == "conebench":
        return source.is_relative_to(_HARNESS / "instances")
    inside = (source.relative_to(root) for root in roots if source.is_relative_to(root))
    return not all(map(is_installed, (source, *inside)))


def _needed(body: list[ast.stmt], name: str) -> list[ast.stmt]:
    """Drop the functions, classes and imports that neither `name` nor the module's set-up uses."""

    def defines(statement: ast.stmt) -> set[str]:
        if isinstance(statement, ast.FunctionDef | ast.ClassDef) and not statement.decorator_list:
            return {statement.name}
        if isinstance(statement, ast.Import | ast.ImportFrom) and statement.names[0].name != "*":
            return {(alias.asname or alias.name).partition(".")[0] for alias in statement.names}
        return set()

    wanted = {name}
    while True:
        kept = [s for s in body if not defines(s) or defines(s) & wanted]
        used = {node.id for s in kept for node in ast.walk(s) if isinstance(node, ast.Name)}
        if used <= wanted:
            return kept
        wanted |= used


def is_installed(path: Path) -> bool:
    """Say whether a file belongs to an installed package."""
    return not _INSTALLED.isdisjoint(path.parts)


def imports(statement: ast.AST, package: str) -> Iterator[str]:
    """Yield the name of everything that code in `package` imports and that may be a module."""
    for node in ast.walk(statement):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield base
            yield from (f"{base}.{alias.name}" for alias in node.names)


def file_of(module: str) -> Path | None:
    """Return a module's source, or its compiled extension."""
    try:
        spec = find_spec(module)
    except (ImportError, ValueError):
        return None
    origin = (spec and spec.origin) or ""
    return Path(origin) if origin.endswith((".py", *EXTENSION_SUFFIXES)) else None
