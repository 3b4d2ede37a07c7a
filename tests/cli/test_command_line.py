"""Options, help, `parts` and `explain`."""

import json
import re
import subprocess

import support
from support import norsim


class Usage(support.Case):
    def test_every_command_has_help_with_an_example(self):
        overview = self.assertStatus(norsim("--help")).stdout
        commands = re.findall(r"^  ([a-z]+) ", overview.split("Commands:")[1].split("\n\n")[0], re.M)
        self.assertLessEqual({"parts", "explain", "run", "sfdp"}, set(commands))
        for command in commands:
            with self.subTest(command):
                text = self.assertStatus(norsim(command, "--help")).stdout
                self.assertTrue(text.startswith(f"Usage: norsim {command}"))
                self.assertIn(f"norsim {command}", text.split("\nExample:\n")[1])
                self.assertEqual(norsim("help", command).stdout, text)

    def test_version(self):
        self.assertRegex(self.assertStatus(norsim("--version")).stdout, r"^norsim \d+\.\d+\.\d+\n$")

    def test_bad_usage_names_the_cause_and_exits_with_2(self):
        for words, cause in [
            ("", "Usage: norsim COMMAND"),
            ("prats", "did you mean parts?"),
            ("--json parts", "a command has to come before"),
            ("parts extra", "'extra' is an argument too many"),
            ("parts --seed 1", "parts has no option '--seed'"),
            ("run", "run needs SCRIPT"),
            ("run - --imgae x", "did you mean --image?"),
            ("run - --seed", "--seed needs a value"),
            ("run - --report --json", "--report needs a value"),
            ("run - --seed 1 --seed 2", "given twice"),
            ("run - --seed -1", "not a whole number"),
            ("run - --strict=no", "takes no value"),
            ("run - --timing fast", "not one of typical|max|instant"),
            ("run - --part W25Q128", "the parts are"),
            ("run - --part S25FL004D --option quad-fixed", "has no option quad-fixed"),
            ("run - --option turbo", "unknown part option"),
            ("run - --silence page-warp", "did you mean page-wrap?"),
            ("run - --silence busy --fatal busy", "both silenced and fatal"),
            ("run - --size 1M", "needs --jedec-id"),
            ("run - --jedec-id EF40 --size 1M", "the maker's byte"),
            ("run - --jedec-id EF4018 --size 3M", "a power of two"),
            ("run - --part S25FL116K --size 1M", "leave out --part"),
            ("run - --compare", "needs --via"),
            ("run - --vcd - --json", "cannot share standard output"),
            ("explain nonsense", "unknown rule 'nonsense'"),
        ]:
            with self.subTest(words):
                result = self.assertStatus(norsim(*words.split(), input="", cwd=self.dir), 2)
                self.assertIn(cause, result.stderr)
                self.assertEqual(result.stdout, "")
        self.assertEqual(list(self.dir.iterdir()), [])

    def test_a_failed_write_to_standard_output_is_an_error(self):
        for words in (["parts"], ["explain", "--json"], ["--help"], ["run", "-"]):
            with self.subTest(words), open("/dev/full", "w") as full:
                result = subprocess.run([support.NORSIM, *words], stdout=full, stderr=subprocess.PIPE,
                                        input="part S25FL116K\n03 000000 read 9999\n", text=True)
                self.assertEqual(result.returncode, 2)
                self.assertIn("cannot write to standard output: No space left", result.stderr)

    def test_no_output_overwrites_an_input_or_another_output(self):
        script = "part S25FL116K\n05 read 1\n"
        (self.dir / "a.nor").write_text(script)
        (self.dir / "link").symlink_to("a.nor")
        for words in ("--vcd a.nor", "--report link", "--vcd x --report ./x", "--image f --vcd f",
                      "--image f --report f.state"):
            with self.subTest(words):
                result = self.assertStatus(norsim("run", "a.nor", *words.split(), cwd=self.dir), 2)
                self.assertIn("would overwrite", result.stderr)
        self.assertEqual((self.dir / "a.nor").read_text(), script)
        self.assertEqual(len(list(self.dir.iterdir())), 2)


class Parts(support.Case):
    EXPECTED = {
        "S25FL004D": (512 << 10, None, []),
        "S25FL116K": (2 << 20, "014015", ["quad-fixed"]),
        "S25FL116K-2013": (2 << 20, "014015", []),
        "GM25FL116K": (2 << 20, "014015", ["quad-fixed"]),
        "S25FL132K": (4 << 20, "014016", ["quad-fixed"]),
        "S25FL164K": (8 << 20, "014017", ["quad-fixed"]),
        "S25FL128L": (16 << 20, "016018", ["high-security"]),
        "S25FL256L": (32 << 20, "016019", ["high-security"]),
    }

    def test_parts_gives_each_size_id_and_option(self):
        parts = {part["name"]: part for part in json.loads(norsim("parts", "--json").stdout)}
        self.assertEqual(set(parts), set(self.EXPECTED))
        for name, facts in self.EXPECTED.items():
            self.assertEqual(tuple(parts[name][key] for key in ("size", "jedec_id", "options")), facts)
        self.assertRegex(norsim("parts").stdout, r"S25FL164K +8 MiB +01 40 17 +quad-fixed")


class Explain(support.Case):
    def test_a_rule_is_found_in_any_case_and_with_its_brackets(self):
        for name in ("no-write-enable", "NO-WRITE-ENABLE", "[no-write-enable]"):
            text = self.assertStatus(norsim("explain", name)).stdout
            self.assertTrue(text.startswith("no-write-enable (error)\n"))
            self.assertIn("06h", text)

    def test_the_list_has_every_rule(self):
        rules = json.loads(norsim("explain", "--json").stdout)
        listed = [tuple(line.split()[:2]) for line in norsim("explain").stdout.splitlines()]
        self.assertCountEqual(listed, [(rule["rule"], rule["severity"]) for rule in rules])
        self.assertIn(json.loads(norsim("explain", "page-wrap", "--json").stdout), rules)

    def test_the_manual_page_of_rules_is_current(self):
        page = (support.SOURCE / "docs/rules.md").read_text()
        self.assertTrue(norsim("explain", "--markdown").stdout == page,
                        "run: norsim explain --markdown > docs/rules.md")


if __name__ == "__main__":
    support.main()
