// Filters a cobweb plot. The number fields hold the filters; dragging along an axis writes into them.

const SVG = "http://www.w3.org/2000/svg";
const GRIP = 56;
const FEW = 30;

// As the server writes a figure: 3.20 × 10⁻³.
function figure(value, digits) {
  if (value === 0) return "0";
  const [mantissa, written] = value.toExponential(digits - 1).split("e");
  const power = Number(written);
  const raised = [...String(power)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻").join("");
  const plain = Number(`${mantissa}e${power}`)
    .toLocaleString("en", { minimumSignificantDigits: digits, useGrouping: power >= 4 })
    .replaceAll(",", "\u202f");
  return (power >= -2 && power < 7 ? plain : `${mantissa}\u00a0×\u00a010${raised}`).replace("-", "−");
}

function mark(tag, attributes) {
  const element = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function enliven(plot) {
  const { top, bottom, lines, levels, axes } = JSON.parse(plot.querySelector("script").textContent);
  const [svg, form] = [plot.querySelector("svg"), plot.querySelector("form")];
  const samples = [...axes[0].values.keys()];
  const height = (percentile) => bottom - (percentile / 100) * (bottom - top);
  const threads = mark("g", { class: "kept" });
  [...svg.querySelectorAll(".mark-thread")].at(-1).after(threads);

  const limits = ({ fields }) =>
    fields
      .map((field) => (field.value === "" ? Number(field.defaultValue) : Math.min(100, Math.max(0, field.valueAsNumber))))
      .sort((a, b) => a - b);

  function update() {
    let kept = samples;
    for (const axis of axes) {
      const [low, high] = limits(axis);
      axis.isFiltered = low > 0 || high < 100;
      kept = kept.filter((n) => low <= axis.percentiles[n] && axis.percentiles[n] <= high);
      axis.brush.setAttribute("y", height(high));
      axis.brush.setAttribute("height", axis.isFiltered ? height(low) - height(high) : 0);
      axis.row.classList.toggle("marked", axis.isFiltered);
    }
    const isFiltered = axes.some((axis) => axis.isFiltered);
    plot.classList.toggle("filtered", isFiltered);
    const thread = (n) =>
      mark("polyline", { class: "mark-thread", points: axes.map((axis) => `${axis.x},${height(axis.percentiles[n])}`).join(" ") });
    threads.replaceChildren(...(isFiltered ? kept.slice(0, lines).map(thread) : []));
    for (const axis of axes) tabulate(axis, isFiltered && kept);
    const percent = Number(((100 * kept.length) / samples.length).toFixed(1));
    plot.querySelector("[data-count]").textContent = isFiltered
      ? `${kept.length} of ${samples.length} samples (${percent}%)`
      : `All ${samples.length} samples`;
    plot.querySelector("[data-remark]").textContent = remark(kept.length, isFiltered);
  }

  function remark(count, isFiltered) {
    if (!count) return ". Widen a filter.";
    if (isFiltered && count < FEW) return ". So few give only rough quantiles.";
    return count > lines ? `, of which ${lines} are drawn.` : "";
  }

  function tabulate({ row, values, digits }, kept) {
    const sorted = kept && kept.map((n) => values[n]).sort((a, b) => a - b);
    const all = row.querySelectorAll("[data-all]");
    row.querySelectorAll("[data-kept]").forEach((cell, place) => {
      if (!sorted) cell.textContent = all[place].textContent;
      else cell.textContent = sorted.length ? figure(sorted[Math.ceil(levels[place] * sorted.length - 1e-9) - 1], digits) : "–";
    });
  }

  function percentileAt({ clientX, clientY }) {
    const { y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());
    return Math.round(Math.min(100, Math.max(0, (100 * (bottom - y)) / (bottom - top))));
  }

  // A drag from inside the kept part moves it, any other marks a new one, and a click clears it.
  function drag(axis, grip, down) {
    const [start, [low, high]] = [percentileAt(down), limits(axis)];
    const moves = axis.isFiltered && low < start && start < high;
    const set = (...ends) => {
      axis.fields.forEach((field, end) => (field.value = Number(ends[end].toFixed(2))));
      update();
    };
    let hasMoved = false;
    grip.setPointerCapture(down.pointerId);
    grip.onpointermove = (event) => {
      const now = percentileAt(event);
      hasMoved ||= now !== start;
      const shift = Math.min(100 - high, Math.max(-low, now - start));
      if (hasMoved && moves) set(low + shift, high + shift);
      else if (hasMoved) set(Math.min(start, now), Math.max(start, now));
    };
    grip.onpointerup = () => hasMoved || set(0, 100);
    grip.onlostpointercapture = () => (grip.onpointermove = grip.onpointerup = null);
  }

  axes.forEach((axis, place) => {
    axis.row = form.querySelector("tbody").rows[place];
    axis.fields = [...axis.row.querySelectorAll("input")];
    axis.brush = mark("rect", { class: "brush", x: axis.x - 9, width: 18, rx: 3 });
    const grip = mark("rect", { class: "grip", x: axis.x - GRIP / 2, y: top - 10, width: GRIP, height: bottom - top + 20 });
    grip.addEventListener("pointerdown", (event) => event.button || drag(axis, grip, event));
    threads.after(axis.brush);
    svg.append(grip);
  });
  form.addEventListener("input", update);
  form.addEventListener("submit", (event) => event.preventDefault());
  // The fields are reset only after the event.
  form.addEventListener("reset", () => setTimeout(update));
  update();
}

document.querySelectorAll(".cobweb").forEach(enliven);
