// Making elements. Strings only ever become text nodes, so users' text cannot become markup.

const byId = id => document.getElementById(id);
const present = children => children.flat().filter(child => child || child === 0);

// `kind` is a tag with optional classes, as in "span.dot.error".
function make(kind, ...children) {
  const [tag, ...classes] = kind.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  element.append(...present(children));
  return element;
}

function fill(id, ...children) {
  byId(id).replaceChildren(...present(children));
}

function toned(element, colour) {
  element.style.setProperty("--tone", `var(--${colour})`);
  return element;
}

// A column is its heading, then optional classes: "Bytes.number".
function table(columns, rows, total) {
  const classes = columns.map(column => column.replace(/^[^.]*/, ""));
  const line = (tag, cells) => make("tr", cells.map((cell, i) => make(tag + classes[i], cell)));
  return make("table",
              make("thead", line("th", columns.map(column => column.split(".")[0]))),
              make("tbody", rows.map(row => line("td", row))),
              total && make("tfoot", line("td", total)));
}

function shareBar(share, colour) {
  const bar = toned(make("div.share"), colour);
  bar.style.width = `${share * 100}%`;
  return bar;
}

function showTip(event, text) {
  const tip = byId("tip");
  tip.hidden = !text;
  tip.textContent = text || "";
  const left = Math.min(event.clientX + 14, document.documentElement.clientWidth - 8 -
                                            tip.offsetWidth);
  const below = event.clientY + 18 + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(0, left)}px`;
  tip.style.top = `${below ? event.clientY + 18 : event.clientY - 10 - tip.offsetHeight}px`;
}

// A cleared context in CSS pixels, with the page's colours at hand.
function openCanvas(canvas, height) {
  canvas.style.height = `${height}px`;
  const width = canvas.clientWidth;
  canvas.width = Math.round(width * devicePixelRatio);
  canvas.height = Math.round(height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  const style = getComputedStyle(canvas);
  const colours = new Map();
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = `11.5px ${style.fontFamily}`;
  pen.textBaseline = "middle";

  function use(colour, alpha = 1) {
    if (!colours.has(colour)) {
      colours.set(colour, style.getPropertyValue(`--${colour}`));
    }
    pen.fillStyle = colours.get(colour);
    pen.globalAlpha = alpha;
  }
  return {
    pen, width, use,
    box(colour, x, y, across, down, alpha) {
      use(colour, alpha);
      pen.fillRect(x, y, across, down);
    },
    text(colour, words, x, y, align = "left") {
      use(colour);
      pen.textAlign = align;
      pen.fillText(words, x, y);
    },
  };
}
