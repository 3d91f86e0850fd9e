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
    "running/judging.py",
    "running/clocks.py",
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
    library = Path(conesolve.__file__).parent.rglob("*")
    sources = sorted(path for path in library if path.suffix in (".py", ".pyx", ".pxd"))
    sources += [_HARNESS / name for name in _JUDGES]
    texts = [path.read_text(encoding="utf-8") for path in sources]
    return digest(texts, conesolve.KERNELS, [version(package) for package in _ALWAYS_USED])


def files(patterns: Sequence[str], folder: Path) -> list[str]:
    """Digest the files that `depends_on` names: by a path, a folder or a pattern such as *.c."""
    found = []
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
                    found.append(f"{'/'.join([root.name, *inner])} {content(path)}")
    return found


def scripts(text: str, folder: Path) -> Iterator[str]:
    """Digest each script or program that `text` names, from `folder` or the working folder.

    Other files are left to `depends_on`, since code also names the ones that it writes.
    """
    words = dict.fromkeys([text, *text.split()]) if len(text) < 1000 and "\n" not in text else ()
    for word, root in product(words, dict.fromkeys([folder, Path.cwd()])):
        with suppress(OSError, ValueError):
            if (path := root / word).is_file():
                with path.open("rb") as file:
                    if path.suffix in _SCRIPTS or file.read(4).startswith(_PROGRAMS):
                        yield content(path)


def code_of(path: str, folders: tuple[str, ...], *, installed: bool = True) -> list[str]:
    """Return the text of the function at a dotted `path`, and of the code that it uses.

    Only what the function reaches counts, so adding another to its file changes nothing. Modules
    under `folders`, beside the function or among the built-in instances count by their text, and
    other packages by their version. So does the function's own package, unless `installed`.
    """
    module, _, name = path.replace(":", ".").rpartition(".")
    return _code(module, name, folders, installed)


def module_code(module: str, folders: tuple[str, ...]) -> list[str]:
    """Return the text of a module and of the code that it uses, or its package's version."""
    return _code(module, None, folders, installed=False)


def _code(module: str, name: str | None, folders: tuple[str, ...], installed: bool) -> list[str]:
    top = module.partition(".")[0]
    if top in sys.stdlib_module_names or top == "conesolve":
        return []
    source = _source_file(module)
    if top == "conebench":
        roots = [_HARNESS / "instances"]
        if source is None or not _is_under(source, roots):
            return []
    elif source is None or not (installed or _is_under(source, [Path(source.anchor)])):
        return [f"{top} {module_version(top)}"]
    else:
        above = source.parents[module.count(".") + (source.stem == "__init__")]
        own = [source, above / top] if above.name in _INSTALLED else [above]
        roots = [*map(Path, folders), *own, _HARNESS / "instances"]
    return sorted(_reached(module, source, name, roots, {source}))


def _reached(
    module: str, source: Path, name: str | None, roots: list[Path], seen: set[Path]
) -> Iterator[str]:
    """Yield the statements of a module that `name` needs, or all, and what they import or run."""
    body = ast.parse(source.read_bytes()).body
    package = module if source.stem == "__init__" else module.rpartition(".")[0]
    for statement in body if name is None else _needed(body, name):
        yield ast.unparse(statement)
        for node in () if package.startswith("conebench") else ast.walk(statement):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield from scripts(node.value, source.parent)
        for imported in _imports(statement, package):
            top = imported.partition(".")[0]
            if top in sys.stdlib_module_names or top == "conesolve":
                continue
            found = _source_file(imported)
            if found is not None and _is_under(found, roots):
                if found not in seen:
                    seen.add(found)
                    yield from _reached(imported, found, None, roots, seen)
            elif top != "conebench" and not _is_own(top, roots):
                yield f"{top} {module_version(top)}"


def _is_own(package: str, roots: list[Path]) -> bool:
    source = _source_file(package)
    return source is not None and _is_under(source, roots)


def _is_under(source: Path, roots: list[Path]) -> bool:
    """Say whether a file lies under a root, and not in an environment that does."""
    inside = (source.relative_to(root) for root in roots if source.is_relative_to(root))
    return any(_INSTALLED.isdisjoint(relative.parts) for relative in inside)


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


def _imports(statement: ast.stmt, package: str) -> Iterator[str]:
    for node in ast.walk(statement):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield base
            yield from (f"{base}.{alias.name}" for alias in node.names)


def _source_file(module: str) -> Path | None:
    try:
        spec = find_spec(module)
    except (ImportError, ValueError):
        return None
    return Path(spec.origin) if spec and spec.origin and spec.origin.endswith(".py") else None
