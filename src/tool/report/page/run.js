// One chip's tab, ready to show.

const TONES = ["error", "warning", "expected", "note"];
const toneOf = rule => rule.expected ? "expected" : rule.severity;

function countByTone(tabs) {
  const counts = Object.fromEntries(TONES.map(tone => [tone, 0]));
  for (const rule of tabs.flatMap(tab => tab.totals.rules)) {
    counts[toneOf(rule)] += rule.count;
  }
  return counts;
}

function expandRuns(runs, length) {
  const cells = new Float64Array(length);
  for (let i = 0, at = 0; i < runs.length; i += 2) {
    cells.fill(runs[i], at, at += runs[i + 1]);
  }
  return cells;
}

// A mark is a finding or a failed cut: something with a time, and a link that leads to it.
function marksOf(rules, sweep, number) {
  const findings = rules.flatMap(rule => rule.kept.map((finding, index) => ({
    ...finding, rule, tone: toneOf(rule), text: `${finding.message} [${rule.name}]`,
    link: `#${number}/${rule.expected ? "expected-" : ""}${rule.name}/${index + 1}`,
  })));
  const cuts = (sweep ? sweep.failures : []).map((cut, index) => ({
    ...cut, tone: "error", link: `#${number}/cut/${index + 1}`,
    text: present([cut.id, cut.during, cut.phase, cut.failure]).join(", "),
  }));
  return {findings, cuts};
}

// The spans that read, programmed or erased the array, each with its addresses [low, high).
function accessesOf(track, size) {
  const {start, duration, activity, address, bytes, flags} = track;
  const found = {
    start: new Float64Array(track.length), duration: new Float64Array(track.length),
    activity: new Uint8Array(track.length),
    low: new Int32Array(track.length), high: new Int32Array(track.length),
  };
  let count = 0;
  for (let i = 0; i < track.length; i++) {
    if ((flags[i] & (FLAG.hasAddress | FLAG.refused)) === FLAG.hasAddress &&
        (activity[i] === 0 || activity[i] >= BUS_ACTIVITIES)) {
      found.start[count] = start[i];
      found.duration[count] = duration[i];
      found.activity[count] = activity[i];
      found.low[count] = address[i] & (size - 1);
      found.high[count] = Math.min(size, found.low[count] + Math.max(1, bytes[i]));
      count++;
    }
  }
  return {...found, start: found.start.subarray(0, count)};
}

class Run {
  constructor(tab, sweep, number) {
    Object.assign(this, tab.totals);
    this.number = number;
    this.sweep = sweep;
    this.bus = unpackTrack(tab.bus);
    this.chip = unpackTrack(tab.chip);
    this.accesses = [this.chip, this.bus].map(track => accessesOf(track, this.part.size));
    if (sweep && sweep.marks.length) {
      this.end = Math.max(this.end, sweep.marks[sweep.marks.length - 1][0]);
    }
    this.rules.sort((a, b) => TONES.indexOf(toneOf(a)) - TONES.indexOf(toneOf(b)) ||
                              a.kept[0].time - b.kept[0].time);
    Object.assign(this, marksOf(this.rules, sweep, number));
    this.names = new Map(this.usage.commands.map(command => [command.opcode, command.name]));
    const [read, programmed, erases, wear] =
        this.usage.layers.map(runs => expandRuns(runs, this.part.size / SECTOR));
    this.layers = {read, programmed, erases, wear};
  }

  address(value) {
    return `0x${hex(value, this.part.size > 2 ** 24 || value >= 2 ** 24 ? 8 : 6)}`;
  }

  commandOf(track, index) {
    if (track.flags[index] & FLAG.noOpcode) {
      return "no opcode";
    }
    return `${hex(track.opcode[index], 2)}h ${this.names.get(track.opcode[index]) || ""}`.trim();
  }

  remarksOf(track, index) {
    const flags = track.flags[index];
    return present([
      track.count[index] > 1 && `${whole(track.count[index])} polls while busy`,
      flags & FLAG.refused ? "ignored" : "",
      flags & FLAG.implied ? "continuous" : "",
      flags & FLAG.torn ? "cut short" : "",
      flags & FLAG.failed ? "failed" : "",
      flags & FLAG.suspended ? "then suspended" : "",
      flags & FLAG.unfinished ? "still running at the end" : "",
    ]);
  }

  // Ever shorter ways to say what a span is.
  labelsOf(track, index) {
    const isState = track === this.chip && !track.number[index];
    const name = isState ? ACTIVITIES[track.activity[index]].name : this.commandOf(track, index);
    const everywhere = track === this.chip && track.bytes[index] === this.part.size;
    const place = track.flags[index] & FLAG.hasAddress && !everywhere ?
        `${name} at ${this.address(track.address[index])}` : name;
    const labels = [[place, ...this.remarksOf(track, index)].join(", "), place, name];
    return present([...labels, track === this.chip && ACTIVITIES[track.activity[index]].short,
                    !isState && !(track.flags[index] & FLAG.noOpcode) && name.slice(0, 3)]);
  }

  describe(track, index) {
    return present([
      this.labelsOf(track, index)[0],
      present([track === this.bus && `frame ${whole(track.number[index])}`,
               track.bytes[index] > 0 && byteSize(track.bytes[index])]).join(", "),
      `${duration(track.duration[index])}, from ${instant(track.start[index])}`,
    ]).join("\n");
  }
}
