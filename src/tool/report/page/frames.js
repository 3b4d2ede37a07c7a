// The table of frames: a few at a time, around the one that is chosen.

const FRAME_ROWS = 7;
const FRAME_COLUMNS = ["Frame.number", "Starts.number", "Command", "Address.mono", "Bytes.number",
                       "Clocks.number", "Lanes", "Status after.mono", ""];

function frameCells(run, index) {
  const {bus} = run;
  const flags = bus.flags[index];
  const rules = run.findings.filter(finding => finding.frame === bus.number[index]);
  const remarks = run.remarksOf(bus, index).join(", ");
  return [
    whole(bus.number[index]),
    instant(bus.start[index]),
    [toned(make("span.dot"), ACTIVITIES[bus.activity[index]].colour), run.commandOf(bus, index)],
    flags & FLAG.hasAddress ? run.address(bus.address[index]) : "",
    bus.bytes[index] ? whole(bus.bytes[index]) : "",
    whole(bus.clocks[index]),
    `${flags & FLAG.lanes || 1}${flags & FLAG.ddr ? " DDR" : ""}`,
    `${hex(bus.status[index], 2)}h`,
    [make("span.soft", remarks && `${remarks}${rules.length ? ": " : ""}`),
     ...rules.slice(0, 2).map(({tone, rule}) => make(`span.toned.${tone}`, `${rule.name} `))],
  ];
}

class FrameTable {
  constructor(onChoose) {
    this.onChoose = onChoose;
    byId("earlier").onclick = () => this.show(this.run, this.first - FRAME_ROWS, this.chosen);
    byId("later").onclick = () => this.show(this.run, this.first + FRAME_ROWS, this.chosen);
  }

  // What led up to a frame matters more than what followed it.
  showAround(run, index, chosen) {
    this.show(run, index - FRAME_ROWS + 3, chosen);
  }

  show(run, first, chosen) {
    const length = Math.min(FRAME_ROWS, run.bus.length);
    Object.assign(this, {run, chosen, first: Math.max(0, Math.min(first, run.bus.length - length))});
    const indices = Array.from({length}, (_, row) => this.first + row);
    const element = table(FRAME_COLUMNS, indices.map(index => frameCells(run, index)));
    indices.forEach((index, position) => {
      const row = element.tBodies[0].rows[position];
      row.onclick = () => this.onChoose(index);
      if (index === chosen) {
        row.setAttribute("aria-current", "true");
      }
    });
    fill("frames", length ? element : make("p.soft", "There were no frames."));
    byId("earlier").disabled = this.first === 0;
    byId("later").disabled = this.first + length === run.bus.length;
  }
}
