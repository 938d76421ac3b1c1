// Plays a patrol on its map. Names enter the page only as text nodes.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const [svg, slider, button] = ["map", "time", "play"].map(byId);
  const top = data.places.reduce((most, [, y]) => Math.max(most, y), 0);
  const right = data.places.reduce((most, [x]) => Math.max(most, x), 0);
  const places = data.places.map(([x, y]) => [x * 100, (top - y) * 100]);
  const radius = Math.max(0.5, Math.min(3, 12 / Math.sqrt(places.length)));
  const longest = data.gaps.flat().reduce((most, [since, until]) => Math.max(most, until - since), 0) || 1;
  const text = (number) => String(Number(number.toFixed(6)));
  svg.setAttribute("viewBox", `-8 -8 ${right * 100 + 22} ${top * 100 + 16}`);

  function shape(tag, attributes, parent = svg, content = "") {
    const element = document.createElementNS(svg.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = content;
    return parent.appendChild(element);
  }

  // The first entry that ends at or after `time`.
  function reaching(spans, time) {
    let [low, high] = [0, spans.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (spans[middle][1] < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  function idleness(node, time) {
    const gap = data.gaps[node][reaching(data.gaps[node], time)];
    return gap ? Math.max(0, time - gap[0]) : 0;
  }

  function position(stops, time) {
    const next = Math.min(reaching(stops, time), stops.length - 1);
    const [arrival, , node] = stops[next];
    if (next === 0 || time >= arrival) return places[node];
    const [, departure, source] = stops[next - 1];
    const share = (time - departure) / (arrival - departure);
    return places[source].map((value, axis) => value + share * (places[node][axis] - value));
  }

  for (const [source, target] of data.edges) {
    const [[x1, y1], [x2, y2]] = [places[source], places[target]];
    shape("line", { x1, y1, x2, y2, stroke: "#bbb", "stroke-width": radius / 5 });
  }
  const nodes = data.nodes.map((name, node) => {
    const [cx, cy] = places[node];
    const dot = shape("circle", { cx, cy, r: radius, stroke: "#333", "stroke-width": radius / 10 });
    shape("title", {}, dot, name);
    if (places.length <= 45) shape("text", { x: cx + radius, y: cy - radius, "font-size": 2.8 }, svg, name.slice(0, 12));
    const row = byId("idleness").insertRow();
    row.insertCell().textContent = name;
    return { dot, cell: row.insertCell() };
  });
  const agents = data.agents.map((name, agent) => {
    const marker = shape("g", { class: "agent" });
    const fill = data.colours[agent % data.colours.length];
    shape("rect", { x: -1.6, y: -1.6, width: 3.2, height: 3.2, fill, stroke: "#fff", "stroke-width": 0.3 }, marker);
    shape("text", { x: 2, y: 4, "font-size": 3, "font-weight": "bold" }, marker, name.slice(0, 12));
    return marker;
  });

  let [now, playing, lastFrame] = [data.begin, false, null];

  function show(time) {
    now = Math.min(Math.max(time, data.begin), data.end);
    slider.value = now;
    byId("clock").textContent = text(now);
    nodes.forEach(({ dot, cell }, node) => {
      const idle = idleness(node, now);
      dot.setAttribute("fill", `hsl(25 85% ${98 - (73 * idle) / longest}%)`);
      cell.textContent = text(idle);
    });
    agents.forEach((marker, agent) => marker.setAttribute("transform", `translate(${position(data.stops[agent], now)})`));
  }

  function frame(stamp) {
    if (playing && lastFrame !== null) show(now >= data.end ? data.begin : now + ((stamp - lastFrame) / 1000) * data.pace);
    lastFrame = stamp;
    requestAnimationFrame(frame);
  }

  function setPlaying(state) {
    playing = state;
    button.textContent = state ? "Pause" : "Play";
  }

  Object.assign(slider, { min: data.begin, max: data.end });
  slider.addEventListener("input", () => show(Number(slider.value)));
  button.addEventListener("click", () => setPlaying(!playing));
  byId("peak").hidden = data.peak === null;
  byId("peak").addEventListener("click", () => {
    setPlaying(false);
    show(data.peak);
  });
  show(now);
  requestAnimationFrame(frame);
})();
