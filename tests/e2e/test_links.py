"""The README and the pages of docs/ hang together."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
README = ROOT / "README.md"
DOCS = sorted((ROOT / "docs").glob("*.md"))


def prose(page: Path) -> str:
    return re.sub(r"^ *```.*?^ *```", "", page.read_text(), flags=re.M | re.S)


def anchors(page: Path) -> set[str]:
    """As GitHub and GitLab make them from the headings."""
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", prose(page), re.M)}


def links(page: Path) -> list[tuple[Path, str]]:
    """The file and the anchor of each relative link."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in targets]


def test_every_link_and_anchor_resolves() -> None:
    assert [f"{page.name}: {file.name}#{anchor}"
            for page in (README, *DOCS) for file, anchor in links(page)
            if not file.exists() or anchor and anchor not in anchors(file)] == []


def test_the_readme_leads_to_every_page() -> None:
    assert DOCS and set(DOCS) - {file for file, _ in links(README)} == set()


def test_every_image_is_shown() -> None:
    shown = {file for page in (README, *DOCS) for file, _ in links(page)}
    assert set((ROOT / "docs/images").iterdir()) - shown == set()


def test_the_source_names_only_pages_that_exist() -> None:
    sources = [path for folder in ("src", "scanner") for path in (ROOT / folder).rglob("*.[ch]")]
    named = {name for path in sources for name in re.findall(r"docs/[\w-]+\.md", path.read_text())}
    assert named and {name for name in named if not (ROOT / name).exists()} == set()
