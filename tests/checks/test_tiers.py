"""Each case runs in exactly one tier, and none is passed over in silence."""

import os
import re
import sys

import support

CASES = '''
from support import Case, each_part, heavy, main
class Cases(Case):
    def test_plain(self):
        print("ran plain")
    @heavy
    def test_marked(self):
        print("ran marked")
    @each_part
    def test_parts(self, parts):
        print(*(f"ran {part}" for part in parts), sep="\\n")
main()
'''
SKIPPING = '''
import support
class Cases(support.Case):
    def test_absent(self):
        self.shared("no-such-file")
support.main()
'''


class Tiers(support.Case):
    def launch(self, program, **settings):
        (self.dir / "cases.py").write_text(program)
        return support.run(support.SOURCE / "tests/support/launch.sh", sys.executable,
                           self.dir / "cases.py", env={**os.environ, **settings})

    def ran(self, cases):
        result = self.assertStatus(self.launch(CASES, NORSIM_CASES=cases))
        return re.findall(r"^ran (.*)", result.stdout, re.M)

    def test_the_light_and_heavy_cases_are_all_the_cases_once(self):
        light, heavy = self.ran("light"), self.ran("heavy")
        families = {part["name"]: part["family"] for part in support.parts()}
        self.assertCountEqual(light + heavy, ["plain", "marked", *families])
        self.assertCountEqual([families.get(name, name) for name in light],
                              {"plain", *families.values()})

    def test_a_skip_says_why_and_fails_in_ci(self):
        self.assertIn("is missing", self.assertStatus(self.launch(SKIPPING, CI=""), 77).stderr)
        self.assertStatus(self.launch(SKIPPING, CI="true"), 1)

    def test_a_file_with_no_case_to_run_fails(self):
        self.assertStatus(self.launch(SKIPPING, NORSIM_CASES="heavy"), 1)


if __name__ == "__main__":
    support.main()
