// Findings by rule, and failed cuts by how they failed. Each links into the timeline.

const FIRST_SHOWN = 3;

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) {
      groups.set(key, []);
    }
    groups.get(key).push(item);
  }
  return [...groups];
}

function markItem(mark, where, words, extra) {
  mark.anchor = make("a", make("small", present(where).join(" \u00B7 ")), words);
  mark.anchor.href = mark.link;
  return make("li", mark.anchor, extra);
}

function markGroup({tone, title, count, about, items, open}) {
  const later = items.slice(FIRST_SHOWN);
  const more = later.length > 0 && make("button", `Show ${whole(later.length)} more`);
  const group = make(`details.${tone}`,
                     make("summary", make("span.count", count), make("span.toned", title)),
                     make("ol", items), more, about.map(words => make("p.soft", words)));
  later.forEach(item => item.hidden = true);
  if (more) {
    more.onclick = () => {
      later.forEach(item => item.hidden = false);
      more.remove();
    };
  }
  group.open = open;
  return group;
}

function findingItem(finding) {
  const source = present([finding.document, finding.section]).join(" ");
  return markItem(finding,
                  [finding.file && `${finding.file}:${finding.line}`, instant(finding.time),
                   finding.frame > 0 && `frame ${whole(finding.frame)}`],
                  [finding.message, source && make("span.soft", ` (${source})`)]);
}

function showFindings(run) {
  const groups = grouped(run.findings, finding => finding.rule).map(([rule, findings]) => markGroup({
    tone: toneOf(rule),
    title: rule.name,
    count: counted(rule.count, (rule.expected ? "expected " : "") + rule.severity),
    about: present([rule.count > findings.length &&
                        `Only the first ${whole(findings.length)} are listed and marked.`,
                    rule.advice]),
    items: findings.map(findingItem),
    open: ["error", "warning"].includes(toneOf(rule)),
  }));
  fill("findings", groups.length ? groups : make("p.soft", "There were no findings."));
}

function cutItem(cut) {
  return markItem(cut, [cut.id, instant(cut.time)], present([cut.during, cut.phase]).join(": "),
                  cut.output && make("pre", cut.output));
}

function showCuts({sweep, cuts}) {
  byId("sweep").hidden = byId("phases-card").hidden = !sweep;
  if (!sweep) {
    return;
  }
  fill("failures",
       grouped(cuts, cut => cut.failure).map(([failure, members], index) => markGroup({
         tone: "error", title: failure, count: counted(members.length, "cut"), about: [],
         items: members.map(cutItem), open: index < 5,
       })),
       !sweep.failed && make("p.soft", "The check passed after every cut."),
       sweep.failed > cuts.length &&
           make("p.notice", `These are the earliest ${whole(cuts.length)} of ` +
                            `${whole(sweep.failed)} failed cuts.`));
  fill("phases",
       table(["Phase", "Cuts.number", "Failed.number", "Share that failed.wide"],
             sweep.phases.map(([name, all, failed]) =>
                 [name, whole(all), whole(failed), failed > 0 && shareBar(failed / all, "error")]),
             ["All", whole(sweep.cuts), whole(sweep.failed), ""]),
       sweep.grain > 1 &&
           make("p.hint", `On the timeline, cuts within ${duration(sweep.grain)} share a mark.`));
}

function highlightMark(mark) {
  document.querySelector("#lists [aria-current]")?.removeAttribute("aria-current");
  if (mark) {
    mark.anchor.setAttribute("aria-current", "true");
    mark.anchor.closest("li").hidden = false;
    mark.anchor.closest("details").open = true;
    mark.anchor.scrollIntoView({block: "nearest"});
  }
}
