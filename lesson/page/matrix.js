"use strict";
// Part 2: the matrix of a word's worth of shifts, its shared gates, and its change of basis.
{
  const currentCrc = offerCrcs("matrix-crc", 2);
  const sum = (terms, nameOf) => terms.map(nameOf).join(" ⊕ ") || "0";
  const most = (rows) => Math.max(...rows.map((terms) => terms.length));

  function namer(crc, word) {
    return (signal) => {
      if (signal < crc.width) return `s${signal}`;
      const past = signal - crc.width;
      return past < word.bits ? `d${past}` : `g${past - word.bits}`;
    };
  }

  function cellSize(columns, rows, room) {
    return Math.min(34, room / columns, 330 / rows);
  }

  function plainView(crc, word, picked) {
    const blocks = [
      { name: "s", count: crc.width, style: "register" },
      { name: "d", count: word.bits, style: "data" },
    ];
    const cell = cellSize(crc.width + word.bits, crc.width, narrowScreen.matches ? 300 : 1000);
    return {
      picture: drawMatrix({ rows: word.rows, blocks, cell, rowName: "out", picked }),
      equation: `out${picked} = ${sum(word.rows[picked], namer(crc, word))}`,
      counts: {
        "marks in the matrix": word.rows.flat().length,
        "LUTs, each row built alone": word.unsharedLuts,
        "most inputs to one bit of the loop": most(word.rows),
      },
    };
  }

  function sharedView(crc, word, picked) {
    const [inputs, nameOf, { gates, outputs }] = [crc.width + word.bits, namer(crc, word), word];
    const cone = coneOf(outputs[picked], inputs, gates).filter((signal) => signal >= inputs);
    const [last, ...earlier] = cone.map(
      (signal) => `${nameOf(signal)} = ${sum(gates[signal - inputs], nameOf)}`,
    );
    const unbroken = earlier.map((line) => line.replaceAll(" ", "\u00a0")).join(", ");
    return {
      picture: drawNetwork({ inputs, gates, outputs, picked, nameOf }),
      equation: `out${picked} = ${last ?? nameOf(outputs[picked])}\n${unbroken}`.trim(),
      counts: {
        "LUTs, each row built alone": word.unsharedLuts,
        "LUTs with sharing": gates.length,
        "LUTs on the longest path": Math.max(...signalDepths(inputs, gates)),
      },
    };
  }

  function basisView(crc, word, picked) {
    const cell = narrowScreen.matches
      ? cellSize(Math.max(crc.width, word.bits), 1.5 * crc.width, 290)
      : cellSize(2 * crc.width + word.bits, crc.width, 820);
    const stage = (caption, rows, rowName, name, count, style) =>
      html(
        "figure",
        {},
        html("figcaption", {}, caption),
        drawMatrix({ rows, blocks: [{ name, count, style }], cell, rowName, picked }),
      );
    return {
      picture: html(
        "div",
        { class: "basis" },
        stage("Into the basis", word.into, "u", "d", word.bits, "data"),
        stage("The loop ↻", word.loop, "t", "t", crc.width, "register"),
        stage("Back out", word.back, "out", "t", crc.width, "data"),
      ),
      equation: `next t${picked} = ${sum(word.loop[picked], (bit) => `t${bit}`)} ⊕ u${picked}`,
      counts: {
        "most inputs to one bit of the loop, before": most(word.rows),
        "most inputs to one bit of the loop, now": most(word.loop) + 1,
        "marks outside the loop": [word.into, word.back].flat(2).length,
      },
    };
  }

  function command(crc, word, view) {
    const start = `hashfab export ${shellName(crc)} --data-width ${word.bits}`;
    if (view === "basis") return `${start} --arch fast`;
    // The matrix takes a word's top bit first unless the CRC is reflected.
    return `${start} --role step${!crc.refin && word.bits > 8 ? " --byte-order big" : ""}`;
  }

  function show() {
    const [crc, view] = [currentCrc(), chosen("matrix-view")];
    byId("word").max = crc.words.length - 1;
    byId("output").max = crc.width - 1;
    const [word, picked] = [crc.words[byId("word").valueAsNumber], byId("output").valueAsNumber];
    labelSlider("word", `Word: ${plural(word.bits, "bit")} per cycle`);
    labelSlider("output", `Output bit: ${picked}`);
    const views = { plain: plainView, shared: sharedView, basis: basisView };
    const { picture, equation, counts } = views[view](crc, word, picked);
    fill(byId("matrix-drawing"), picture);
    fill(byId("equation"), equation);
    fill(
      byId("matrix-counts"),
      Object.entries(counts).map(([meaning, count]) =>
        html("div", {}, html("dt", {}, meaning), html("dd", {}, count)),
      ),
    );
    for (const note of document.querySelectorAll("[data-view]"))
      note.hidden = note.dataset.view !== view;
    byId("reflected").hidden = !crc.refin || view === "basis";
    fill(byId("matrix-command"), command(crc, word, view));
  }

  byId("matrix-drawing").addEventListener("click", ({ target }) => {
    const output = target.closest("[data-output]");
    if (!output) return;
    byId("output").value = output.dataset.output;
    show();
  });
  showOnInput(["matrix-crc", "word", "output", "matrix-view"], show);

  const { message, latency, signals } = DATA.waveforms.parallel;
  fill(byId("parallel-message"), message);
  fill(byId("fast-latency"), latency);
  showOnInput([], () => fill(byId("parallel-waveform"), drawWaveform(signals)));
}
