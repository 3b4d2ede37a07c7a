// The figures of a run: tiles, time, energy, commands and operations.

const totalOf = (ledger, key) => sumOf(ledger.entries.map(entry => entry[key]));

function showTiles(run) {
  const tiles = present([
    {name: "Part", value: run.part.name},
    {name: "Time", value: duration(totalOf(run.ledger, "ns"))},
    {name: "Frames", value: whole(run.usage.frames)},
    {name: "Read", value: byteSize(sumOf(run.layers.read))},
    {name: "Programmed", value: byteSize(sumOf(run.layers.programmed))},
    {name: "Erased", value: byteSize(sumOf(run.layers.erases) * SECTOR)},
    run.ledger.table && {name: "Energy", value: joules(totalOf(run.ledger, "typical"))},
  ]);
  fill("tiles", tiles.map(({name, value}) => make("div", make("dt", name), make("dd", value))));
}

// A row for each activity that has any of `key`, the greatest first.
function ledgerRows(ledger, key, cellsOf) {
  const total = totalOf(ledger, key);
  return ledger.entries
      .map((entry, activity) => ({...entry, ...ACTIVITIES[activity]}))
      .filter(entry => entry.ns > 0 && entry[key] > 0)
      .sort((a, b) => b[key] - a[key])
      .map(entry => [entry.name, shareBar(entry[key] / total, entry.colour),
                     percent(entry[key] / total), ...cellsOf(entry)]);
}

function showTime({ledger}) {
  fill("spent",
       table(["Activity", ".wide", "Share.number", "Time.number"],
             ledgerRows(ledger, "ns", entry => [duration(entry.ns)]),
             ["All", "", "", duration(totalOf(ledger, "ns"))]),
       make("p.hint", "A frame that is sent while the chip is busy counts as what it is busy with."));
}

function showEnergy({ledger, part}) {
  if (!ledger.table) {
    fill("energy", make("p.soft", "norsim has no datasheet for this chip, and so no currents."));
    return;
  }
  const typical = totalOf(ledger, "typical");
  const amperes = typical / ledger.volts / (totalOf(ledger, "ns") / 1e9) || 0;
  fill("energy",
       table(["Activity", ".wide", "Share.number", "Typical.number", "Maximum.number"],
             ledgerRows(ledger, "typical", entry => [joules(entry.typical), joules(entry.max)]),
             ["All", "", "", joules(typical), joules(totalOf(ledger, "max"))]),
       make("p.hint", `An estimate at ${ledger.volts.toFixed(1)} V, from the currents in ` +
                      `${part.datasheet}, ${ledger.table}. The mean typical current is ` +
                      `${scaled(amperes, [[1e-6, "\u00B5A"], [1e-3, "mA"]])}.`));
}

function showCommands({ledger, usage: {commands, operations}}) {
  const none = make("p.soft", "There were none.");
  fill("commands", !commands.length ? none.cloneNode(true) : table(
      ["Opcode.mono", "Command", "Frames.number", "Ignored.number", "Data.number",
       "On the bus.number"],
      [...commands].sort((a, b) => b.frames - a.frames).map(command => [
        `${hex(command.opcode, 2)}h`, command.name, whole(command.frames),
        command.refused > 0 && make("span.toned.error", whole(command.refused)),
        command.bytes > 0 && byteSize(command.bytes), duration(command.ns),
      ])));
  fill("operations", !operations.length ? none : [
    table(["Operation", "Count.number", "Busy.number", "Mean.number", "Typical.number",
           "Maximum.number"],
          operations.map(({name, count, ns, typical, max}) =>
              [name, whole(count), duration(ns), duration(Math.round(ns / count)),
               duration(typical), duration(max)])),
    make("p.hint", `The last two columns are the ${ledger.table ? "datasheet" : "generic part"}'s; ` +
                   "for a program, of a whole page. An operation that was cut short, or had not " +
                   "ended, counts with the time that it had."),
  ]);
}

function showTotals(run) {
  showTiles(run);
  showTime(run);
  showEnergy(run);
  showCommands(run);
}
