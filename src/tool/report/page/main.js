// Puts the page together. The address holds the tab and the chosen mark: #2/page-wrap/1.

const MOST_TAB_BUTTONS = 12;

function showHeading(data) {
  const counts = countByTone(data.tabs);
  const errors = counts.error + data.failures.length;
  const pill = (tone, words) => make(`span.${tone}`, words);
  document.title = present([data.subject, `norsim ${data.command}`]).join(" \u00B7 ");
  fill("command", data.subject && `norsim ${data.command}`);
  fill("subject", data.subject || `norsim ${data.command}`);
  fill("verdict",
       data.sweep && (data.sweep.failed ?
           pill("error", `${whole(data.sweep.failed)} of ${counted(data.sweep.cuts, "cut")} failed`) :
           pill("good", `${counted(data.sweep.cuts, "cut")} passed`)),
       errors > 0 && pill("error", counted(errors, "error")),
       counts.warning > 0 && pill("warning", counted(counts.warning, "warning")),
       !errors && !counts.warning && !data.sweep && data.tabs.length > 0 &&
           pill("good", `No ${counts.expected ? "unexpected " : ""}errors or warnings`),
       counts.expected > 0 && pill("note", `${whole(counts.expected)} expected`),
       counts.note > 0 && pill("note", counted(counts.note, "note")));
  fill("facts", data.facts.flatMap(([name, value]) => [make("dt", name), make("dd", value)]));
  fill("notices", data.failures.map(failure => make("p.notice.error", failure)),
       !data.tabs.length && make("p.notice", "No chip was run."),
       data.dropped > 0 &&
           make("p.notice", `The page holds ${data.tabs.length} chips, and leaves out ` +
                            `${whole(data.dropped)} more, of which ${whole(data.droppedTroubled)} ` +
                            "had errors or warnings."));
  fill("version", `norsim ${data.version}`);
}

function worstTone(tab) {
  const counts = countByTone([tab]);
  return counts.error ? "error" : counts.warning ? "warning" : "good";
}

function showTabs(tabs, current) {
  const nameOf = ({totals}) => present([totals.part.name, totals.label]).join(" \u00B7 ");
  if (tabs.length > MOST_TAB_BUTTONS) {
    const menu = make("select", tabs.map((tab, index) => make(
        "option", `${index + 1}. ${nameOf(tab)}`,
        worstTone(tab) !== "good" && ` (${worstTone(tab)}s)`)));
    menu.selectedIndex = current;
    menu.onchange = () => location.hash = menu.selectedIndex + 1;
    fill("tabs", menu);
  } else if (tabs.length > 1) {
    fill("tabs", tabs.map((tab, index) => {
      const button = make("button", make(`span.dot.${worstTone(tab)}`), nameOf(tab));
      button.setAttribute("aria-pressed", index === current);
      button.onclick = () => location.hash = index + 1;
      return button;
    }));
  }
}

function showFolding({bus, chip, usage}) {
  const frames = sumOf(bus.folded.map(chunk => chunk.frames));
  byId("folded").hidden = !bus.folded.length && !chip.folded.length;
  fill("folded",
       "This run is too long to keep whole: ",
       frames ? `${whole(frames)} of its ${counted(usage.frames, "frame")}` : "some operations",
       " are folded into the pale bands. Totals and maps count them all.");
}

class Page {
  constructor(data) {
    this.data = data;
    this.wholeArray = false;
    this.timeline = new Timeline(found => this.chooseFound(found));
    this.frames = new FrameTable(index => {
      this.choose({span: index, mark: null});
      this.timeline.showFrame(index);
    });
    byId("map-used").onclick = () => showMaps(this.run, this.wholeArray = false);
    byId("map-all").onclick = () => showMaps(this.run, this.wholeArray = true);
    // A link that is followed twice changes no address, but must lead there again.
    byId("lists").onclick = event => {
      if (event.target.closest("a")?.hash === location.hash) {
        this.follow();
      }
    };
    addEventListener("hashchange", () => this.follow());
    addEventListener("resize", () => this.redraw());
    matchMedia("(prefers-color-scheme: dark)").onchange = () => this.redraw();
    this.follow();
  }

  firstTab() {
    const {tabs, sweep} = this.data;
    const tones = tabs.map(worstTone);
    return sweep ? tabs.length - 1 :
                   [tones.indexOf("error"), tones.indexOf("warning"), 0].find(index => index >= 0);
  }

  follow() {
    const asked = parseInt(location.hash.slice(1), 10) - 1;
    const index = asked in this.data.tabs ? asked : this.firstTab();
    if (this.run?.number !== index + 1) {
      this.open(index);
    }
    const mark = [...this.run.findings, ...this.run.cuts].find(each => each.link === location.hash);
    if (mark) {
      this.goTo(mark);
    }
  }

  open(index) {
    const {tabs, sweep} = this.data;
    this.run = new Run(tabs[index], index === tabs.length - 1 ? sweep : null, index + 1);
    showTabs(tabs, index);
    showTotals(this.run);
    showCuts(this.run);
    showFindings(this.run);
    showFolding(this.run);
    showMaps(this.run, this.wholeArray);
    this.frames.show(this.run, 0, -1);
    this.timeline.open(this.run);
  }

  // A finding that came between frames, such as a power cut, bears the number of the last one.
  goTo(mark) {
    const {bus} = this.run;
    const index = mark.rule ? spanOfFrame(bus, mark.frame) : -1;
    const during = index >= 0 && mark.time <= bus.start[index] + bus.duration[index] * 2;
    this.choose({span: index, mark});
    if (during) {
      this.timeline.showFrame(index);
    } else {
      this.timeline.showTime(mark.time);
    }
  }

  choose(chosen) {
    const {span, mark} = chosen;
    this.timeline.chosen = chosen;
    highlightMark(mark);
    this.frames.showAround(this.run, span >= 0 ? span : lastAtMost(this.run.bus.start, mark.time),
                           span);
  }

  chooseFound({span, mark}) {
    if (mark) {
      location.hash = mark.link;
      this.goTo(mark);
    } else if (span !== undefined) {
      this.choose({span, mark: null});
      this.timeline.draw();
    }
  }

  redraw() {
    this.timeline.draw();
    showMaps(this.run, this.wholeArray);
  }
}

const data = JSON.parse(byId("data").textContent);
showHeading(data);
document.querySelector("main").hidden = !data.tabs.length;
const page = data.tabs.length ? new Page(data) : null;
