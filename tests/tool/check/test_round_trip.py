"""Scripts written with --vcd and read back with check."""

import json
import random
import re

import support
from checking import Case

# It takes the registers' values from before the recording to know this.
OFF_THE_WIRES = {"no-change"}
SEEDS = 8


def frames_of(script):
    """Each frame's clocks, and the bytes that the host sent on one lane before anything else."""
    for line in script.splitlines():
        words = line.split("#")[0].split("=")[0].strip(" !?").split()
        if not words or words[0] in ("part", "wait", "clock", "pin"):
            continue
        clocks, per_byte, sent, plain = 0, 8, "", True
        while words:
            word = words.pop(0)
            is_hex = re.fullmatch("([0-9A-F]{2})+", word)
            plain = plain and is_hex
            if is_hex:
                clocks += len(word) // 2 * per_byte
                sent += word if plain else ""
            elif word in ("x1", "x2", "x4", "ddr"):
                per_byte = per_byte // 2 if word == "ddr" else 8 // int(word[1])
            else:
                value = words.pop(0)
                clocks += {"dummy": int(value), "bits": len(value), "read": int(value) * per_byte}[word]
        yield clocks, sent


def findings(outcome):
    return [(each["frame"], each["rule"]) for each in outcome["findings"]
            if each["rule"] not in OFF_THE_WIRES | {"unproven"}]


class RoundTrip(Case):
    def round_trip(self, script, *options):
        path = self.file(script, "script.nor")
        ran = self.assertStatus(support.norsim("run", path, "--json", "--vcd", self.dir / "run.vcd", *options))
        ran = json.loads(ran.stdout)
        checked = self.check(self.dir / "run.vcd", "--part", script.split()[1],
                             *(["--extract", self.dir / "out.bin"] if options else []))
        frames = [frame for frame in checked["frames"] for _ in range(frame["count"])]
        wanted = list(frames_of(script))
        self.assertEqual([(frame["clocks"], frame["mosi"][:len(sent)]) for frame, (_, sent) in zip(frames, wanted)],
                         wanted)
        self.assertEqual(checked["traffic"], ran["traffic"])
        self.assertEqual(findings(checked), findings(ran))
        return ran, frames

    def test_each_conformance_block_without_power(self):
        blocks = [block for path in sorted((support.SOURCE / "tests/parts/conformance").glob("*.nor"))
                  for block in re.split(r"(?m)^(?=part )", path.read_text())[1:]
                  if not re.search(r"(?m)^power", block)]
        self.assertGreaterEqual(len(blocks), 29)
        for block in blocks:
            with self.subTest(block):
                self.round_trip(block)

    def test_random_correct_traffic_in_every_mode(self):
        for seed in range(SEEDS):
            with self.subTest(seed=seed):
                script, array = Workload(seed).write()
                ran, frames = self.round_trip(script, "--timing", "max" if seed % 2 else "typical")
                self.assertEqual((ran["errors"], ran["warnings"]), (0, 0))
                self.assertEqual([frame["data"] for frame in frames if "read" in (frame["name"] or "")],
                                 [read["data"] for read in ran["reads"]])
                self.assertTrue((self.dir / "out.bin").read_bytes()[:len(array)] == array)

    def test_correct_traffic_is_no_fault_from_wherever_it_is_recorded(self):
        for seed in range(SEEDS):
            self.round_trip(Workload(seed).write()[0])
            head, _, body = (self.dir / "run.vcd").read_text().partition("$enddefinitions $end")
            steps = body.split("\n#")
            chance = random.Random(seed)
            for cut in sorted(chance.sample(range(1, len(steps) // 2), 8)):
                levels = {word[1:]: word for step in steps[:cut] for word in step.split()[1:] if word[0] != "$"}
                late = "\n#".join([head + "$enddefinitions $end\n" + " ".join(levels.values()), *steps[cut:]])
                with self.subTest(seed=seed, cut=cut):
                    outcome = self.check(late, "--part", "S25FL128L")
                    self.assertEqual([each for each in outcome["findings"] if each["severity"] == "error"], [])


class Workload:
    """A correct driver of the S25FL128L that keeps changing its modes."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.array = bytearray(b"\xFF" * 0x4000)
        self.lines = ["part S25FL128L", "50", "01 00 02 60 78", "wait 2us"]
        self.qpi, self.wide, self.latency = False, False, 8

    def send(self, *frames):
        self.lines += [("x4 " if self.qpi and not frame.startswith("wait") else "") + frame for frame in frames]

    def address(self, value):
        return f"{value:08X}" if self.wide else f"{value:06X}"

    def change_mode(self):
        choice = self.chance.randrange(3)
        if choice == 0:
            self.send("F5" if self.qpi else "38", "wait 2us")
            self.qpi = not self.qpi
        elif choice == 1:
            self.send("E9" if self.wide else "B7")
            self.wide = not self.wide
        else:
            self.latency = self.chance.randint(4, 15)
            self.send("06", f"71 {self.address(0x800004)} {0x70 | self.latency:02X}")

    def erase(self):
        start = self.chance.randrange(4) << 12
        self.array[start:start + 0x1000] = b"\xFF" * 0x1000
        self.send("06", f"20 {self.address(start)}", "05 read 1")
        if self.chance.random() < 0.5:
            self.send(f"wait {self.chance.randint(1, 40)}ms", "75", "wait 50us", "05 read 1")
            self.read(start ^ 0x1000)
            self.send("7A")
        self.send("wait ready", "05 read 1")

    def program(self):
        start = self.chance.randrange(len(self.array))
        length = min(self.chance.randint(1, 40), 256 - start % 256)
        if set(self.array[start:start + length]) == {0xFF}:
            self.array[start:start + length] = data = self.chance.randbytes(length)
            self.send("06", f"02 {self.address(start)} {data.hex().upper()}", "wait ready")
            self.read(start)

    def read(self, start):
        at, data = self.address(start), f"dummy {self.latency} read {self.chance.randint(1, 50)}"
        forms = ["EB x4", "ED x4 ddr"] + ([] if self.qpi else ["BB x2", "0B"])
        opcode, _, lanes = self.chance.choice(forms).partition(" ")
        if not lanes:
            self.send(f"0B {at} {data}")
        else:
            self.send(f"{opcode} {lanes} {at} A5 {data}", f"{lanes} {at} 00 {data}")

    def write(self):
        for _ in range(60):
            self.chance.choice([self.change_mode, self.erase, self.program, self.program])()
        return "\n".join(self.lines) + "\n", self.array


if __name__ == "__main__":
    support.main()
