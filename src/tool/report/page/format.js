// Names, and numbers as people read them.

// In the order of enum activity. `colour` is a variable of page.css.
const ACTIVITIES = [
  {colour: "read", name: "Array reads"},
  {colour: "write", name: "Program and erase commands"},
  {colour: "poll", name: "Status reads"},
  {colour: "command", name: "Other commands"},
  {colour: "program", name: "Programming", short: "program"},
  {colour: "erase", name: "Erasing", short: "erase"},
  {colour: "register", name: "Writing registers", short: "write"},
  {colour: "power-up", name: "Powering up", short: "power-up"},
  {colour: "standby", name: "Standby"},
  {colour: "asleep", name: "Deep power-down", short: "asleep"},
  {colour: "off", name: "Power off", short: "off"},
];
const BUS_ACTIVITIES = 4;
const SECTOR = 4096;
const TIME_UNITS = [[1, "ns"], [1e3, "\u00B5s"], [1e6, "ms"], [1e9, "s"]];

const WHOLE_NUMBERS = new Intl.NumberFormat("en-US");
const whole = value => WHOLE_NUMBERS.format(value);
const counted = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
const hex = (value, digits) => value.toString(16).toUpperCase().padStart(digits, "0");

// The largest unit that `value` reaches, or the first.
function unitOf(value, units) {
  return units.filter(([size], index) => index === 0 || value >= size).pop();
}

function scaled(value, units, digits = 3) {
  const [size, name] = unitOf(value, units);
  return `${Number((value / size).toPrecision(digits))} ${name}`;
}

function duration(ns) {
  return scaled(ns, [...TIME_UNITS, [3600e9, "h"], [86400e9, "days"]], 4);
}

// With as many decimals as tell apart times that differ by `step`, in the unit that suits `scale`.
function instant(ns, step = 1, scale = ns) {
  const [size, name] = unitOf(scale, TIME_UNITS);
  const decimals = Math.max(0, Math.ceil(Math.log10(size / Math.max(step, 1)) - 1e-9));
  return `${(ns / size).toFixed(decimals)} ${name}`;
}

function byteSize(bytes) {
  const units = [[1, bytes === 1 ? "byte" : "bytes"], [2 ** 10, "KiB"], [2 ** 20, "MiB"],
                 [2 ** 30, "GiB"], [2 ** 40, "TiB"]];
  return scaled(bytes, units, 4);
}

function joules(value) {
  return scaled(value, [[1e-12, "pJ"], [1e-9, "nJ"], [1e-6, "\u00B5J"], [1e-3, "mJ"], [1, "J"]]);
}

function percent(share) {
  return share > 0 && share < 0.001 ? "under 0.1%" : `${(share * 100).toFixed(1)}%`;
}
