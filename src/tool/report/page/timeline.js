// What part of the run is in view, and the ways to change that.

const NARROWEST_NS = 20;
const REACH = 6; // pixels within which the pointer finds a thin thing

class Timeline {
  constructor(onChoose) {
    this.canvas = byId("timeline");
    this.overview = byId("overview");
    this.onChoose = onChoose;
    this.drag = null;
    this.listenToPointer();
    this.listenToKeys();
    byId("zoom-in").onclick = () => this.zoom(1 / 3);
    byId("zoom-out").onclick = () => this.zoom(3);
    byId("zoom-all").onclick = () => this.zoom(Infinity);
  }

  open(run) {
    const margin = Math.max(NARROWEST_NS, (run.end - run.start) / 100);
    this.run = run;
    this.whole = {from: run.start - margin, to: run.end + margin};
    this.chosen = {span: -1, mark: null};
    this.view = this.whole;
    this.draw();
  }

  get span() {
    return this.view.to - this.view.from;
  }

  // Puts `time` at the fraction `place` of a view that is `span` wide.
  show(time, span, place = 0.5) {
    const {from, to} = this.whole;
    // Late in a very long run, a double no longer holds single nanoseconds.
    const width = Math.min(to - from, Math.max(span, NARROWEST_NS, to * 2 ** -44));
    const left = Math.max(from, Math.min(to - width, time - width * place));
    this.view = {from: left, to: left + width};
    if (!this.pending) {
      this.pending = requestAnimationFrame(() => this.draw());
    }
  }

  // Without a place, it keeps what is chosen where it is.
  zoom(factor, place) {
    const {span, mark} = this.chosen;
    const focus = mark ? mark.time : this.run.bus.start[span];
    const natural = (focus - this.view.from) / this.span;
    const at = place ?? (natural >= 0 && natural <= 1 ? natural : 0.5);
    this.show(this.view.from + this.span * at, this.span * factor, at);
  }

  pan(share) {
    this.show(this.view.from + this.span * share, this.span, 0);
  }

  // Wide enough to show what led up to a frame, and narrow enough to read it.
  showFrame(index) {
    const {start, duration} = this.run.bus;
    const end = start[index] + duration[index];
    const history = end - start[Math.max(0, index - 4)];
    const span = Math.min(history * 1.6, duration[index] * 150);
    this.show(end, Math.max(span, duration[index] * 3), 0.7);
  }

  // Without a frame, it shows the operation that the time falls in, or else the frames around.
  showTime(time) {
    const {chip, bus} = this.run;
    const [first, end] = spansBetween(chip, time, time);
    const before = bus.start[Math.max(0, lastAtMost(bus.start, time) - 4)];
    const span = first < end ? chip.duration[end - 1] * 3 : 0;
    this.show(time, span || Math.abs(time - before) * 2.5 || 1e5);
  }

  draw() {
    this.pending = null;
    const {from, to} = this.view;
    this.plot = new Plot(this.canvas, this.run, from, to);
    this.plot.draw(this.chosen);
    drawOverview(this.overview, this.run, this.whole, this.view);
    const start = Math.max(from, this.run.start);
    const span = Math.max(0, Math.min(to, this.run.end) - start);
    fill("range", `${duration(span)} from ${instant(start, start ? span / 1000 : 1)}`);
  }

  // What is under the pointer: its text, and a mark or the index of a frame's span.
  find(event) {
    const row = this.plot.rows.find(each => event.offsetY >= each.top - 2 &&
                                            event.offsetY < each.top + each.height + 2);
    const time = this.plot.timeOf(event.offsetX);
    const reach = REACH / this.plot.scale;
    if (!row || event.offsetX < GUTTER) {
      return {};
    }
    return row.marks ? this.findMark(row, time, reach) :
           row.track ? this.findSpan(row, time, reach) : {};
  }

  findMark(row, time, reach) {
    const distance = mark => Math.abs(mark.time - time);
    const near = row.marks.filter(mark => distance(mark) <= reach)
                          .sort((a, b) => distance(a) - distance(b));
    if (near.length) {
      return {mark: near[0], text: near[0].text + (near[1] ? `\nand ${near.length - 1} more` : "")};
    }
    const cuts = row.name === "Cuts" ?
        this.run.sweep.marks.filter(([at]) => Math.abs(at - time) <= reach) : [];
    const total = column => cuts.reduce((sum, mark) => sum + mark[column], 0);
    return {text: cuts.length > 0 && `${counted(total(1), "cut")}, ${whole(total(2))} failed`};
  }

  findSpan({track, activity}, time, reach) {
    const [first, end] = spansBetween(track, time - reach, time + reach);
    let best = -1;
    let least = Infinity;
    for (let i = first; i < end; i++) {
      const distance = Math.max(track.start[i] - time, time - track.start[i] - track.duration[i]);
      if (distance < least && (activity === undefined || track.activity[i] === activity)) {
        [best, least] = [i, distance];
      }
    }
    if (best >= 0) {
      return {text: this.run.describe(track, best), span: track === this.run.bus ? best : undefined};
    }
    const chunk = track.folded.find(each => each.start <= time && time <= each.end);
    return {text: chunk && `Folded: ${chunk.frames ? `${counted(chunk.frames, "frame")} in ` : ""}` +
                           duration(chunk.end - chunk.start)};
  }

  listenToPointer() {
    const {canvas, overview} = this;
    const placeOf = event => Math.max(0, Math.min(1, (event.offsetX - GUTTER) / this.plot.columns));
    canvas.addEventListener("wheel", event => {
      const unit = event.deltaMode ? 30 : 1;
      event.preventDefault();
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
        this.pan(event.deltaX * unit / this.plot.columns);
      } else {
        this.zoom(2 ** (event.deltaY * unit / 150), placeOf(event));
      }
    }, {passive: false});
    canvas.ondblclick = event => this.zoom(1 / 4, placeOf(event));
    canvas.onpointerdown = event => {
      this.drag = {x: event.clientX, from: this.view.from, moved: false};
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = event => {
      const drag = this.drag;
      if (drag && (drag.moved || Math.abs(event.clientX - drag.x) > 3)) {
        drag.moved = true;
        this.show(drag.from - (event.clientX - drag.x) / this.plot.scale, this.span, 0);
      }
      showTip(event, !drag && this.find(event).text);
    };
    canvas.onpointerup = event => {
      if (this.drag && !this.drag.moved) {
        this.onChoose(this.find(event));
      }
      this.drag = null;
    };
    canvas.onpointercancel = () => this.drag = null;
    canvas.onpointerleave = event => showTip(event, null);
    overview.onpointerdown = overview.onpointermove = event => {
      if (event.buttons & 1) {
        this.show(this.whole.from + (this.whole.to - this.whole.from) * placeOf(event), this.span);
      }
    };
  }

  listenToKeys() {
    const actions = new Map([
      ["+", () => this.zoom(1 / 2)], ["=", () => this.zoom(1 / 2)], ["-", () => this.zoom(2)],
      ["0", () => this.zoom(Infinity)],
      ["ArrowLeft", () => this.pan(-0.2)], ["ArrowRight", () => this.pan(0.2)],
    ]);
    this.canvas.onkeydown = event => {
      if (actions.has(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey) {
        event.preventDefault();
        actions.get(event.key)();
      }
    };
  }
}
