// Draws the timeline. The work is one pass over the spans in view, and then a little a pixel.

const GUTTER = 84;
const AXIS = 22;
const ALARMING = FLAG.refused | FLAG.torn | FLAG.failed;

function rowsOf(run) {
  const rows = present([
    run.sweep && {name: "Cuts", height: 20, marks: run.cuts},
    {name: "Findings", height: 20, marks: run.findings},
    {name: "Chip", height: 24, track: run.chip},
    ...["Reads", "Writes", "Status", "Other"].map((name, activity) =>
        ({name, height: 20, track: run.bus, activity})),
    {name: "Address", height: 96},
  ]);
  let top = AXIS;
  for (const row of rows) {
    row.top = top;
    top += row.height + 4;
  }
  return rows;
}

function addressRange(accesses, from, to) {
  const {low, high} = accesses;
  const [first, end] = spansBetween(accesses, from, to);
  let lowest = 2 ** 30;
  let highest = 0;
  for (let i = first; i < end; i++) {
    lowest = low[i] < lowest ? low[i] : lowest;
    highest = high[i] > highest ? high[i] : highest;
  }
  return [lowest, highest];
}

// `grid` holds a column of pixels after another, each 0 or its activity plus 1.
function plotAccesses(grid, accesses, {from, to, scale, columns}, lowest, linesPerByte) {
  const {start, duration, activity, low, high} = accesses;
  const [first, end] = spansBetween(accesses, from, to);
  const height = grid.length / columns;
  for (let i = first; i < end; i++) {
    const x = (start[i] - from) * scale;
    const right = Math.min(columns - 1, x + duration[i] * scale) | 0;
    const top = (low[i] - lowest) * linesPerByte | 0;
    const bottom = (high[i] - lowest) * linesPerByte + 1 | 0;
    for (let column = x > 0 ? x | 0 : 0; column <= right; column++) {
      for (let line = top; line <= bottom; line++) {
        grid[column * height + line] = activity[i] + 1;
      }
    }
  }
}

class Plot {
  constructor(canvas, run, from, to) {
    this.rows = rowsOf(run);
    this.height = this.row("Address").top + this.row("Address").height;
    Object.assign(this, openCanvas(canvas, this.height), {run, from, to});
    this.columns = Math.max(1, this.width - GUTTER);
    this.scale = this.columns / (to - from);
  }

  row(name) {
    return this.rows.find(row => row.name === name);
  }

  rowFor(activity) {
    return this.rows.find(row => row.activity === activity) || this.row("Chip");
  }

  xOf(time) {
    return Math.max(-50, Math.min(this.width + 50, GUTTER + (time - this.from) * this.scale));
  }

  timeOf(x) {
    return this.from + (x - GUTTER) / this.scale;
  }

  draw(chosen) {
    for (const row of this.rows) {
      this.box("well", GUTTER, row.top, this.columns, row.height);
      this.text("soft", row.name, GUTTER - 8, row.top + row.height / 2, "right");
    }
    this.drawAxis();
    this.drawAddresses();
    this.pen.beginPath();
    this.pen.rect(GUTTER, 0, this.columns, this.height);
    this.pen.clip();
    for (const track of [this.run.chip, this.run.bus]) {
      this.drawFolded(track);
      this.drawSpans(track, track === this.run.bus ? chosen.span : -1);
    }
    this.drawCuts();
    this.drawFindings();
    if (chosen.mark) {
      this.box(chosen.mark.rule ? "accent" : "error", Math.round(this.xOf(chosen.mark.time)) - 1,
               AXIS - 4, 2, this.height, 0.7);
    }
  }

  drawAxis() {
    const widest = this.pen.measureText(instant(this.to, (this.to - this.from) / 20)).width;
    const least = Math.max(1, (widest + 24) / this.scale);
    const decade = 10 ** Math.floor(Math.log10(least));
    const step = decade * [1, 2, 5, 10].find(times => decade * times >= least);
    const first = Math.ceil(this.from / step);
    for (let i = 0; i < 100 && (first + i) * step <= this.to; i++) {
      const time = (first + i) * step;
      const x = Math.round(this.xOf(time));
      const label = instant(time, step, this.to);
      this.box("line", x, AXIS - 16, 1, this.height);
      if (time >= 0 && x + 4 + this.pen.measureText(label).width <= this.width) {
        this.text("soft", label, x + 4, 11);
      }
    }
  }

  // A band for each activity, as high as its share of the time.
  drawFolded(track) {
    for (const chunk of track.folded) {
      if (chunk.end < this.from || chunk.start > this.to) {
        continue;
      }
      const x = Math.floor(this.xOf(chunk.start));
      const across = Math.floor(this.xOf(chunk.end)) - x;
      let stacked = 0;
      chunk.activity.forEach((ns, activity) => {
        const row = this.rowFor(activity);
        const down = ns ? Math.max(2, row.height * ns / (chunk.end - chunk.start || ns)) : 0;
        stacked = activity < BUS_ACTIVITIES ? down : Math.min(row.height, stacked + down);
        this.box(ACTIVITIES[activity].colour, x, row.top + row.height - stacked, across, down, 0.4);
      });
      if (track === this.run.bus) {
        this.box("soft", x, this.row("Address").top, across, this.row("Address").height, 0.15);
      }
    }
  }

  // Spans too thin to see add up in their column of pixels, which is darker the fuller it is.
  drawSpans(track, chosen) {
    const {columns, scale, from} = this;
    const [first, end] = spansBetween(track, from, this.to);
    const cover = new Float32Array(ACTIVITIES.length * columns);
    const alarms = new Uint16Array(ACTIVITIES.length * columns);
    const {start, duration, activity: activities, flags} = track;
    for (let i = first; i < end; i++) {
      const across = duration[i] * scale;
      if (across >= 2) {
        this.drawSpan(track, i);
        continue;
      }
      const column = Math.max(0, Math.min(columns - 1, (start[i] - from) * scale)) | 0;
      const cell = activities[i] * columns + column;
      cover[cell] += across + 1e-6;
      alarms[cell] |= flags[i] & ALARMING;
    }
    ACTIVITIES.forEach(({colour}, activity) => {
      const {top, height} = this.rowFor(activity);
      for (let column = 0, cell = activity * columns; column < columns; column++, cell++) {
        if (cover[cell]) {
          this.box(alarms[cell] ? "error" : colour, GUTTER + column, top,
                   Math.max(1, Math.min(2, cover[cell])), height,
                   alarms[cell] ? 1 : Math.min(1, 0.55 + cover[cell] / 2));
        }
      }
    });
    if (chosen >= first && chosen < end) {
      this.outline(track, chosen);
    }
  }

  extent(track, index) {
    const x = this.xOf(track.start[index]);
    const across = this.xOf(track.start[index] + track.duration[index]) - x;
    return {x, across, ...this.rowFor(track.activity[index])};
  }

  drawSpan(track, index) {
    const {x, across, top, height} = this.extent(track, index);
    const alarming = track.flags[index] & ALARMING;
    const pale = track.count[index] > 1;
    this.box(alarming ? "error" : ACTIVITIES[track.activity[index]].colour, x, top,
             across > 4 ? across - 1 : across, height, pale ? 0.35 : 1);
    const left = Math.max(x, GUTTER) + 4;
    const room = Math.min(x + across, this.width) - left - 3;
    const label = room > 18 && this.run.labelsOf(track, index)
                                       .find(words => this.pen.measureText(words).width <= room);
    if (label) {
      this.text(pale ? "ink" : "on-colour", label, left, top + height / 2 + 0.5);
    }
  }

  outline(track, index) {
    const {x, across, top, height} = this.extent(track, index);
    this.use("ink");
    this.pen.strokeStyle = this.pen.fillStyle;
    this.pen.lineWidth = 1.5;
    this.pen.strokeRect(x - 1, top - 1, Math.max(across, 1) + 1, height + 2);
  }

  drawAddresses() {
    const {top, height} = this.row("Address");
    const {columns, run: {accesses}} = this;
    const ranges = accesses.map(track => addressRange(track, this.from, this.to));
    const lowest = Math.floor(Math.min(...ranges.map(([low]) => low)) / SECTOR) * SECTOR;
    const highest = Math.ceil(Math.max(...ranges.map(([, high]) => high)) / SECTOR) * SECTOR;
    if (!highest) {
      return;
    }
    const grid = new Uint8Array(columns * height);
    for (const track of accesses) {
      plotAccesses(grid, track, this, lowest, (height - 2) / (highest - lowest));
    }
    for (let cell = 0, next = 1; cell < grid.length; cell = next++) {
      while (next % height && grid[next] === grid[cell]) {
        next++;
      }
      if (grid[cell]) {
        this.box(ACTIVITIES[grid[cell] - 1].colour, GUTTER + Math.floor(cell / height),
                 top + cell % height, 1, next - cell, 0.85);
      }
    }
    this.text("soft", this.run.address(lowest), GUTTER - 8, top + 7, "right");
    this.text("soft", this.run.address(highest - 1), GUTTER - 8, top + height - 6, "right");
  }

  drawCuts() {
    const row = this.row("Cuts");
    for (const failing of row ? [false, true] : []) {
      let last = null;
      for (const [time, , failed] of this.run.sweep.marks) {
        const x = Math.round(this.xOf(time));
        if (x !== last && (failed > 0) === failing) {
          const inset = failing ? 0 : 5;
          this.box(failing ? "error" : "good", x - 1, row.top + inset, 2, row.height - 2 * inset);
          last = x;
        }
      }
    }
  }

  // The worst are drawn last, on top.
  drawFindings() {
    const {top, height} = this.row("Findings");
    const middle = top + height / 2;
    for (const finding of [...this.run.findings].reverse()) {
      if (finding.time >= this.from && finding.time <= this.to) {
        const x = this.xOf(finding.time);
        this.use(finding.tone === "expected" ? "note" : finding.tone);
        this.pen.beginPath();
        this.pen.moveTo(x, middle + 7);
        this.pen.lineTo(x - 6, middle - 6);
        this.pen.lineTo(x + 6, middle - 6);
        this.pen.fill();
      }
    }
  }
}

function drawOverview(canvas, run, whole, view) {
  const {width, box, text} = openCanvas(canvas, 18);
  const xOf = time => GUTTER + (time - whole.from) / (whole.to - whole.from) * (width - GUTTER);
  const across = Math.max(3, xOf(view.to) - xOf(view.from));
  text("soft", "Whole run", GUTTER - 8, 9, "right");
  box("line", GUTTER, 6, width - GUTTER, 6);
  box("accent", Math.min(xOf(view.from), width - across), 0, across, 18,
      across < 30 ? 0.9 : 0.3);
  for (const mark of [...run.cuts, ...run.findings].reverse()) {
    if (mark.tone === "error" || mark.tone === "warning") {
      box(mark.tone, xOf(mark.time) - 1, 3, 2, 12);
    }
  }
}
