// Unpacks what track.c wrote, into a typed array for each field.

// In the order of enum span_field.
const SPAN_FIELDS = [
  ["start", Float64Array], ["duration", Float64Array], ["activity", Uint8Array],
  ["opcode", Uint8Array], ["address", Uint32Array], ["bytes", Float64Array],
  ["status", Uint8Array], ["clocks", Float64Array], ["flags", Uint16Array],
  ["count", Float64Array], ["number", Float64Array],
];
const FLAG = {
  lanes: 7, ddr: 1 << 3, hasAddress: 1 << 4, refused: 1 << 5, implied: 1 << 6, noOpcode: 1 << 7,
  torn: 1 << 8, failed: 1 << 9, suspended: 1 << 10, unfinished: 1 << 11,
};

function unpackChunk(chunk, track, first) {
  const columns = SPAN_FIELDS.map(([name]) => track[name]);
  const start = columns.indexOf(track.start);
  const number = columns.indexOf(track.number);
  const bytes = atob(chunk.packed);
  const expected = new Float64Array(columns.length);
  let at = 0;

  // The sign comes first, so it survives a size too great for a double to hold exactly.
  function difference() {
    let byte = bytes.charCodeAt(at++);
    const sign = byte & 1 ? -1 : 1;
    let size = (byte & 127) >> 1;
    for (let weight = 64; byte & 128; weight *= 128) {
      byte = bytes.charCodeAt(at++);
      size += (byte & 127) * weight;
    }
    return sign * size;
  }

  for (let index = first; index < first + chunk.spans; index++) {
    let mask = bytes.charCodeAt(at++);
    if (mask & 128) {
      mask = (mask & 127) | bytes.charCodeAt(at++) << 7;
    }
    for (let field = 0; field < columns.length; field++) {
      if (mask >> field & 1) {
        expected[field] += difference();
      }
      columns[field][index] = expected[field];
    }
    expected[start] += track.duration[index];
    expected[number] += track.count[index];
  }
}

function unpackTrack(chunks) {
  const detailed = chunks.filter(chunk => chunk.packed);
  const track = {
    length: detailed.reduce((sum, chunk) => sum + chunk.spans, 0),
    folded: chunks.filter(chunk => !chunk.packed),
  };
  for (const [name, Column] of SPAN_FIELDS) {
    track[name] = new Column(track.length);
  }
  let first = 0;
  for (const chunk of detailed) {
    unpackChunk(chunk, track, first);
    first += chunk.spans;
  }
  return track;
}

// The index of the last value that is at most `value`, or -1.
function lastAtMost(sorted, value) {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle] <= value) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low - 1;
}

// The indices [first, end) of the spans that touch a stretch of time.
function spansBetween(track, from, to) {
  let first = lastAtMost(track.start, from) + 1;
  while (first > 0 && track.start[first - 1] + track.duration[first - 1] >= from) {
    first--;
  }
  return [first, lastAtMost(track.start, to) + 1];
}

// The index of the span that holds a frame, or -1 if it was folded.
function spanOfFrame(track, frame) {
  const index = lastAtMost(track.number, frame);
  return index >= 0 && frame < track.number[index] + track.count[index] ? index : -1;
}
