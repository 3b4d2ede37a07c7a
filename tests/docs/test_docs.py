"""Runs the manual against an installed norsim.

Each page gets a scratch folder. A fenced block below `<!-- file: NAME -->` is written there, and each
```sh block is run there in order, unless it stands below `<!-- not run: REASON -->`. A block below
`<!-- output -->` must be what the ```sh block before it printed.
"""

import os
import re
import shutil
import tempfile
from pathlib import Path

import support

PAGES = [support.SOURCE / "README.md", *sorted((support.SOURCE / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:^<!-- ([^\n]*?) -->\n)?^```(\w*)\n(.*?)^```$", re.M | re.S)


class Manual(support.Case):
    @classmethod
    def setUpClass(cls):
        prefix = Path(tempfile.mkdtemp(prefix="norsim-"))
        cls.addClassCleanup(shutil.rmtree, prefix)
        support.run("cmake", "--install", support.BUILD, "--prefix", prefix).check_returncode()
        cls.environment = {
            **os.environ,
            "PATH": f"{prefix}/bin:{os.environ['PATH']}",
            "PKG_CONFIG_PATH": str(next(prefix.glob("**/pkgconfig"))),
            "NORSIM_SOURCE": str(support.SOURCE),
        }

    def run_page(self, page):
        printed = None
        for marker, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
            if marker.startswith("file: "):
                path = self.dir / marker.removeprefix("file: ")
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(text, encoding="utf-8")
            elif marker == "output":
                self.assertEqual(printed, text)
            elif language == "sh" and not marker.startswith("not run: "):
                printed = self.assertStatus(support.run(
                    "sh", "-ec", "exec 2>&1\n" + text, cwd=self.dir, env=self.environment)).stdout

    def test_links_lead_to_files_and_headings(self):
        for page in PAGES:
            prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
            for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
                with self.subTest(page=page.name, link=f"{path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    if anchor:
                        headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
                        self.assertIn(anchor, [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
                                               for heading in headings])

    def test_the_readme_lists_every_page(self):
        for page in PAGES[1:]:
            self.assertIn(f"(docs/{page.name})", PAGES[0].read_text(encoding="utf-8"))


for each in PAGES:
    if "```sh" in each.read_text(encoding="utf-8"):
        setattr(Manual, f"test_{each.stem.replace('-', '_')}",
                lambda self, page=each: self.run_page(page))

if __name__ == "__main__":
    support.main()
