"use strict";
// A timing diagram of signals with one value per cycle. `cursor` is a cycle to mark, if any.

function drawWaveform(signals, cursor) {
  const clocks = signals[0].values.length;
  const [left, pitch, rowHeight, swing] = [60, narrowScreen.matches ? 40 : 96, 36, 10];
  const x = (clock) => left + clock * pitch;
  const y = (row) => 40 + row * rowHeight;
  const height = y(signals.length + 1) - rowHeight / 2;
  const written = (value, width) => (width > 8 ? hex(value, width) : binary(value, width));
  const fitted = (digits) => (10 * digits.length > pitch ? `…${digits.slice(-2)}` : digits);

  function level(values, middle, step) {
    const heights = values.map((value) => middle + (value ? -swing : swing));
    return path(`M${left} ${heights[0]}${heights.map((to) => `V${to}h${step}`).join("")}`, "wire");
  }

  function words({ values, width }, middle) {
    const changes = range(clocks).filter((at) => values[at] !== values[at - 1]);
    return changes.map((from, at) => {
      const to = changes[at + 1] ?? clocks;
      const flat = (to - from) * pitch - 10;
      const edge = `l5 ${-swing}h${flat}l5 ${swing}l-5 ${swing}h${-flat}z`;
      return [
        path(`M${x(from)} ${middle}${edge}`, "wire"),
        text(x(from + 0.5), middle, fitted(written(values[from], width)), "mono"),
      ];
    });
  }

  const label = signals
    .map(({ name, values, width }) => `${name}: ${values.map((v) => written(v, width)).join(" ")}.`)
    .join(" ");
  return drawing(
    { kind: "waveform", label, width: x(clocks), height, zoom: 1.2 },
    cursor !== undefined && rect(x(cursor), 0, pitch, height, "band"),
    range(clocks).map((clock) => [
      path(`M${x(clock)} 0V${height}`, "rule"),
      text(x(clock + 0.5), 12, clock === cursor ? `▼ ${clock}` : clock, "note"),
    ]),
    text(0, y(0), "clk", "left mono"),
    level(
      range(2 * clocks).map((half) => 1 - (half % 2)),
      y(0),
      pitch / 2,
    ),
    signals.map((signal, row) =>
      svg(
        "g",
        { "data-signal": signal.name },
        text(0, y(row + 1), signal.name, "left mono"),
        signal.width === 1 ? level(signal.values, y(row + 1), pitch) : words(signal, y(row + 1)),
      ),
    ),
  );
}
