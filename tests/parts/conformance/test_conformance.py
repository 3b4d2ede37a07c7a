"""The scripts in this folder hold the answers that the datasheets demand."""

import re
from pathlib import Path

import support

SCRIPTS = [Path(__file__).with_name(name) for name in ("fl-d.nor", "fl1-k.nor", "fl-l.nor")]


def clean_blocks():
    for script in SCRIPTS:
        for block in re.split(r"\n\n(?=#)", script.read_text()):
            title = block.splitlines()[0]
            if title.endswith("(clean)"):
                yield f"{script.name}: {title}", block


class Conformance(support.Case):
    def test_each_script_passes_whatever_the_seed(self):
        for script in SCRIPTS:
            for seed in (0, 1, 12345):
                with self.subTest(script=script.name, seed=seed):
                    self.assertStatus(support.norsim("run", "--seed", seed, script))

    def test_blocks_titled_clean_raise_no_error_or_warning(self):
        blocks = list(clean_blocks())
        self.assertEqual(len(blocks), 4)
        for title, block in blocks:
            with self.subTest(title):
                result = self.assertStatus(support.norsim("run", "--strict", "-", input=block))
                self.assertEqual(result.stderr, "")

    def test_a_waveform_and_a_page_change_no_answer_or_finding(self):
        for script in SCRIPTS:
            with self.subTest(script.name):
                plain = support.norsim("run", script)
                watched = self.assertStatus(support.norsim(
                    "run", script, "--vcd", self.dir / "out.vcd", "--report", self.dir / "out.html"))
                self.assertEqual((watched.stdout, watched.stderr), (plain.stdout, plain.stderr))


if __name__ == "__main__":
    support.main()
