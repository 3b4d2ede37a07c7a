"""Makes recordings from a list of frames, with no help from norsim, in each format that it reads."""

import datetime
import zipfile

CS, SCK, IO0, IO1, IO2, IO3 = (1 << bit for bit in range(6))
NAMES = ["CS#", "CLK", "MOSI", "MISO", "IO2", "IO3"]
IDLE = CS | IO1 | IO2 | IO3


def bits(data, width=1):
    """The values that `width` lanes carry in each clock."""
    data = bytes.fromhex(data) if isinstance(data, str) else data
    return [byte >> shift & (1 << width) - 1 for byte in data for shift in range(8 - width, -1, -width)]


def single(mosi, miso=""):
    """Clocks of IO3..IO0 in which the host sends `mosi`, and then the chip `miso`."""
    return [0xE | bit for bit in bits(mosi)] + [0xC | bit << 1 for bit in bits(miso)]


def dual(data):
    return [0xC | pair for pair in bits(data, 2)]


def quad(data):
    return bits(data, 4)


class Bus:
    """Samples at `rate`, with `half` of them in each half of a clock. `runs` is [level, count]."""

    def __init__(self, rate=100_000_000, half=5, mode=0):
        self.rate, self.half, self.rest = rate, half, IDLE | (SCK if mode == 3 else 0)
        self.runs = [[self.rest, 4 * half]]
        self.frames = []  # (first sample, last sample, clocks)
        self.now = 4 * half

    def hold(self, level, count):
        self.runs.append([level, count])
        self.now += count
        return self

    def wait(self, us):
        return self.hold(self.rest, round(us * self.rate / 1e6))

    def clocks(self, clocks):
        for lines in clocks:
            self.hold(lines << 2, self.half).hold(lines << 2 | SCK, self.half)
        return self

    def raw(self, clocks):
        start = self.now
        self.hold(self.rest & ~CS, self.half).clocks(clocks)
        self.hold(self.runs[-1][0] & ~SCK | self.rest & SCK, self.half)
        self.frames.append((start, self.now, clocks))
        return self.hold(self.rest, max(4 * self.half, self.rate // 1_000_000))

    def send(self, mosi, miso=""):
        return self.raw(single(mosi, miso))

    def write(self, command, us=100):
        """A write enable, the command, a busy poll, and after `us` a ready one."""
        return self.send("06").send(command).send("05", "03").wait(us).send("05", "00")

    def changes(self):
        time, last = 0, None
        for level, count in self.runs:
            if level != last and count:
                yield time, level
                last = level
            time += count
        yield time, last

    def samples(self, probes=range(6), unit=1):
        table = [sum((level >> bit & 1) << probe for bit, probe in enumerate(probes)).to_bytes(unit, "little")
                 for level in range(64)]
        return b"".join(table[level] * count for level, count in self.runs)

    def sigrok(self, path, names=NAMES, probes=None, unit=1, version=2, chunk=1 << 22):
        probes = probes or range(len(names))
        data = self.samples(probes, unit)
        chunks = [data[at:at + chunk] for at in range(0, len(data), chunk)] if version == 2 else [data]
        return write_sigrok(path, metadata(self.rate, dict(zip(probes, names)), unit), chunks, version)

    def vcd(self, path, names=NAMES):
        lines = ["$timescale 1 ns $end", "$scope module top $end"]
        lines += [f"$var wire 1 {chr(33 + bit)} {name} $end" for bit, name in enumerate(names)]
        lines += ["$upscope $end", "$enddefinitions $end"]
        last = None
        for time, level in self.changes():
            lines.append(f"#{time * 10**9 // self.rate}")
            lines += [f"{level >> bit & 1}{chr(33 + bit)}" for bit in range(len(names))
                      if last is None or (level ^ last) >> bit & 1]
            last = level
        path.write_text("\n".join(lines) + "\n")
        return path

    def dump(self, path, nets):
        """A simulator's VCD. `nets` is (dotted name, its bits of the level from the left, delay in ns)."""
        lines, events = ["$timescale 1 ns $end"], []
        for number, (name, masks, delay) in enumerate(nets):
            *scopes, leaf = name.split(".")
            lines += [f"$scope module {scope} $end" for scope in scopes]
            lines += [f"$var wire {len(masks)} n{number} {leaf} $end"] + ["$upscope $end"] * len(scopes)
            events += [(time and time * 10**9 // self.rate + delay,
                        "b" + "".join(str(int(level & mask != 0)) for mask in masks) + f" n{number}")
                       for time, level in self.changes()]
        lines += ["$enddefinitions $end"] + [f"#{time}\n{value}" for time, value in sorted(events)]
        path.write_text("\n".join(lines) + "\n")
        return path

    def stuck(self, high):
        """IO1 stays at one level throughout."""
        self.runs = [[level & ~IO1 | IO1 * high, count] for level, count in self.runs]
        return self

    def seconds(self, time):
        return f"{time / self.rate:.9f}"

    def date(self, time):
        """Half a microsecond before a new year, an hour east of Greenwich."""
        seconds, ns = divmod(999_999_500 + time * 10**9 // self.rate, 10**9)
        moment = datetime.datetime(2023, 12, 31, 23, 59, 59) + datetime.timedelta(seconds=seconds)
        return f"{moment.isoformat()}.{ns:09d}+01:00"

    def levels_csv(self, names=NAMES, heading="Time [s]", comma=",", stamp=None):
        rows = [[heading, *names]]
        rows += [[(stamp or self.seconds)(time), *(str(level >> bit & 1) for bit in range(len(names)))]
                 for time, level in self.changes()]
        return "".join(comma.join(row) + "\n" for row in rows)

    def byte_rows(self, frame):
        start, _, clocks = frame
        for at in range(0, len(clocks) - 7, 8):
            mosi, miso = (int("".join(str(lines >> line & 1) for lines in clocks[at:at + 8]), 2)
                          for line in (0, 1))
            yield start + (2 + 2 * at) * self.half, mosi, miso

    def logic2_table(self, show="0x{:02X}".format, name="SPI"):
        rows = ['name,type,start_time,duration,"mosi","miso"']
        for frame in self.frames:
            rows.append(f'"{name}","enable",{self.seconds(frame[0])},1e-08,,')
            rows += [f'"{name}","result",{self.seconds(time)},{self.seconds(15 * self.half)},'
                     f"{show(mosi)},{show(miso)}" for time, mosi, miso in self.byte_rows(frame)]
            rows.append(f'"{name}","disable",{self.seconds(frame[1])},1e-08,,')
        return "\n".join(rows) + "\n"

    def logic1_table(self, show="0x{:02X}".format, packet=str):
        rows = ["Time [s],Packet ID,MOSI,MISO"]
        rows += [f"{time / self.rate:.14e},{packet(number)},{show(mosi)},{show(miso)}"
                 for number, frame in enumerate(self.frames) for time, mosi, miso in self.byte_rows(frame)]
        return "\n".join(rows) + "\n"


def metadata(rate, names, unit=1):
    probes = "".join(f"probe{probe + 1}={name}\n" for probe, name in sorted(names.items()))
    return (f"[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n"
            f"total probes={8 * unit}\nsamplerate={rate / 1e6:g} MHz\n{probes}unitsize={unit}\n")


def write_sigrok(path, text, chunks, version=2, level=6):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=level) as archive:
        archive.writestr("version", str(version))
        archive.writestr("metadata", text)
        for number, chunk in enumerate(chunks, 1):
            archive.writestr(f"logic-1-{number}" if version == 2 else "logic-1", chunk)
    return path


def healthy(**options):
    """An S25FL116K is identified, erased, programmed and read back."""
    bus = Bus(**options).send("9F", "014015").write("20 001000", 200)
    return bus.write("02 001000 48692C2022FF00A5").send("03 001000", "48692C2022FF00A5FFFF")
