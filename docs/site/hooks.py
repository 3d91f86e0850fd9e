"""MkDocs hooks that make a site of pages which are written to be read in the repository."""

import html
import posixpath
import re
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

ROOT = Path(__file__).parents[2]
_OUTSIDE = {"README.md": "index.md", "CHANGELOG.md": "changelog.md"}
_LINK = re.compile(r"(!?)\[([^\]]*)\]\((?!https?:|#)([^)#\s]+)([^)\s]*)\)")
_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the pages outside docs/ and each file that a page links to, and relink the pages."""
    pages = {f"docs/{page.src_uri}": page.src_uri for page in files.documentation_pages()}
    pages |= _OUTSIDE

    def place(path: str) -> str:
        if path in pages:
            return pages[path]
        # With this ending a browser shows a source file, and does not download it.
        uri = f"repository/{path}" + ("" if path.endswith(".png") else ".txt")
        if files.get_file_from_path(uri) is None:
            files.append(File.generated(config, uri, abs_src_path=str(ROOT / path)))
        return uri

    for source, uri in pages.items():

        def relinked(link: re.Match[str], source: str = source, uri: str = uri) -> str:
            image, text, target, anchor = link.groups()
            path = posixpath.normpath(posixpath.join(posixpath.dirname(source), target))
            if not (ROOT / path).is_file():  # A folder has no page. MkDocs reports anything else.
                return text if (ROOT / path).is_dir() else link[0]
            target = posixpath.relpath(place(path), posixpath.dirname(uri) or ".")
            return f"{image}[{text}]({target}{anchor})"

        if (known := files.get_file_from_path(uri)) is not None:
            files.remove(known)
        content = _LINK.sub(relinked, (ROOT / source).read_text("utf-8"))
        files.append(File.generated(config, uri, content=content))
    return files


def on_page_content(content: str, page: Page, config: MkDocsConfig, files: Files) -> str:
    """Turn formulas into MathML, which needs no script and no network."""

    def rendered(formula: re.Match[str]) -> str:
        tag, latex = formula[1], html.unescape(formula[2]).replace("{aligned}", "{align*}")
        mathml = convert(latex, display="block" if tag == "div" else "inline")
        if unknown := re.search(r"<mi>(\\\w+)</mi>", mathml):
            raise ValueError(f"{page.file.src_uri} has a formula with the unknown {unknown[1]}")
        return f'<{tag} class="formula">{mathml}</{tag}>'

    return _FORMULA.sub(rendered, content)
