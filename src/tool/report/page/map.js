// The array as grids of cells, lowest address at the top left: one grid for each kind of use.

const MAP_COLUMNS = 32;
const MAP_ROWS = 16;
const MAP_GUTTER = 72;

const sumOf = cells => cells.reduce((sum, value) => sum + value, 0);
const mostOf = cells => cells.reduce((most, value) => Math.max(most, value), 0);

function layersOf({layers, part}) {
  const rated = part.endurance ? ` of ${whole(part.endurance)} rated` : "";
  return [
    {name: "Reads", colour: "read", cells: layers.read, merge: sumOf,
     words: bytes => `${byteSize(bytes)} read`},
    {name: "Programs", colour: "program", cells: layers.programmed, merge: sumOf,
     words: bytes => `${byteSize(bytes)} programmed`},
    {name: "Erases", colour: "erase", cells: layers.erases, merge: mostOf,
     words: erases => `up to ${counted(erases, "erase")} a sector`},
    {name: "Wear", colour: "wear", cells: layers.wear, merge: mostOf,
     words: erases => `up to ${counted(erases, "erase")}${rated}`},
  ];
}

// The smallest aligned stretch of sectors, a row at least, that holds all that the run touched.
function usedSectors({layers: {read, programmed, erases}}) {
  let first = read.length;
  let last = -1;
  for (let i = 0; i < read.length; i++) {
    if (read[i] || programmed[i] || erases[i]) {
      first = Math.min(first, i);
      last = i;
    }
  }
  let count = last < 0 ? read.length : Math.min(16, read.length);
  while (last >= 0 && Math.floor(first / count) !== Math.floor(last / count)) {
    count *= 2;
  }
  return {first: last < 0 ? 0 : first - first % count, count};
}

function drawLayer(canvas, run, layer, {first, count, each}) {
  const values = Array.from({length: count / each}, (_, cell) =>
      layer.merge(layer.cells.subarray(first + cell * each, first + (cell + 1) * each)));
  const columns = Math.min(MAP_COLUMNS, 2 ** Math.ceil(Math.log2(values.length * 2) / 2));
  const rows = values.length / columns;
  const height = 128;
  const {width, box, text} = openCanvas(canvas, height);
  const [across, down] = [(width - MAP_GUTTER) / columns, height / rows];
  const most = mostOf(values);
  const addressOf = cell => (first + cell * each) * SECTOR;
  values.forEach((value, cell) => {
    const [column, row] = [cell % columns, Math.floor(cell / columns)];
    const x = Math.round(column * across);
    box(value ? layer.colour : "well", MAP_GUTTER + x, row * down,
        Math.round((column + 1) * across) - x - 1, down - 1,
        value ? 0.25 + 0.75 * Math.sqrt(value / most) : 1);
    if (column === 0 && row % Math.ceil(rows / 4) === 0) {
      text("soft", run.address(addressOf(cell)), 0, row * down + Math.max(6, down / 2));
    }
  });
  canvas.onpointerleave = event => showTip(event, null);
  canvas.onpointermove = event => {
    const column = Math.floor((event.offsetX - MAP_GUTTER) / across);
    const cell = Math.floor(event.offsetY / down) * columns + column;
    showTip(event, column >= 0 && column < columns && cell in values &&
                   `${run.address(addressOf(cell))} to ${run.address(addressOf(cell + 1) - 1)}\n` +
                   layer.words(values[cell]));
  };
}

function showMaps(run, wholeArray) {
  const stretch = wholeArray ? {first: 0, count: run.part.size / SECTOR} : usedSectors(run);
  stretch.each = Math.max(1, stretch.count / (MAP_COLUMNS * MAP_ROWS));
  const layers = layersOf(run);
  const canvases = layers.map(() => make("canvas"));
  fill("maps", layers.map((layer, index) => {
    const total = layer.merge(layer.cells);
    return make("figure", make("figcaption", make("b", layer.name),
                               make("span.soft", total ? layer.words(total) : "none")),
                canvases[index]);
  }));
  layers.forEach((layer, index) => drawLayer(canvases[index], run, layer, stretch));
  fill("map-scale", `${byteSize(stretch.count * SECTOR)} of ${byteSize(run.part.size)}; ` +
                    `a cell is ${byteSize(stretch.each * SECTOR)}`);
  byId("map-used").setAttribute("aria-pressed", !wholeArray);
  byId("map-all").setAttribute("aria-pressed", wholeArray);
}
