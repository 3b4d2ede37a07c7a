"""Running `norsim check` in a test."""

import json

import support
from recordings import Bus

K = ("--part", "S25FL116K")
L = ("--part", "S25FL256L")


class Case(support.Case):
    def file(self, recording, name="recording.csv"):
        """A path as it is, text or bytes as a file, or a bus as a sigrok session."""
        if isinstance(recording, Bus):
            return recording.sigrok(self.dir / "recording.sr")
        if isinstance(recording, (str, bytes)):
            (self.dir / name).write_bytes(recording.encode() if isinstance(recording, str) else recording)
            return self.dir / name
        return recording

    def check(self, recording, *options):
        result = support.norsim("check", self.file(recording), "--json", "--frames", *options)
        self.assertIn(result.returncode, (0, 1), result.stderr)
        outcome = json.loads(result.stdout)
        self.assertEqual(result.returncode, int(outcome["errors"] > 0))
        return outcome

    def refusal(self, recording, cause, *options):
        path = self.file(recording)
        result = self.assertStatus(support.norsim("check", path, *options), 2)
        self.assertRegex(result.stderr, cause)
        self.assertIn(path.name, result.stderr)

    def finds(self, recording, rules, *options):
        """Holds the errors and warnings to `rules`, in their order, and returns them."""
        found = [each for each in self.check(recording, *options)["findings"] if each["severity"] != "note"]
        self.assertEqual([each["rule"] for each in found], rules, found)
        return found


def traffic(outcome):
    return [(frame["opcode"], frame["address"], frame["data"])
            for frame in outcome["frames"] for _ in range(frame["count"])]
