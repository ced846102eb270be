"""Every Python example in the README and the manual runs. Those of one page make up one program."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import Command

ROOT = Path(__file__).parents[3]
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)
PAGES = [
    page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if EXAMPLE.search(page.read_text())
]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page: Path, command: Command) -> None:
    # What a reader has who has followed the README.
    Path("room.toml").write_text(command("example", "room").stdout)
    assert (
        command(
            "run", "room", "--format", "csv,sqlite,txt", "--fps", "2", "--checkpoint-every", "60"
        ).returncode
        == 0
    )
    Path("page.py").write_text("\n".join(EXAMPLE.findall(page.read_text())))
    subprocess.run([sys.executable, "page.py"], check=True)


def test_every_page_with_rust_is_among_the_doctests() -> None:
    pages = {
        page.name for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")] if "```rust" in page.read_text()
    }
    assert pages == set(re.findall(r'([\w-]+\.md)"\)\]', (ROOT / "crates/jostle/src/lib.rs").read_text()))
