// Plays a patrol on its map. Names enter the page only as text nodes.
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const [svg, slider, button] = ["map", "time", "play"].map(byId);
  const top = data.places.reduce((most, [, y]) => Math.max(most, y), 0);
  const right = data.places.reduce((most, [x]) => Math.max(most, x), 0);
  const places = data.places.map(([x, y]) => [x * 100, (top - y) * 100]);
  const radius = Math.max(0.3, Math.min(2.4, 11 / Math.sqrt(places.length)));
  const neglected = new Set(data.neglected);
  const stops = data.scale.map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  svg.setAttribute("viewBox", `-8 -8 ${right * 100 + 16} ${top * 100 + 16}`);

  function text(time) {
    if (!data.seconds) return String(Number(time.toFixed(6)));
    const parts = 10 ** data.decimals;
    const count = Math.round(Math.abs(time) * data.seconds * parts);
    const minutes = Math.floor(count / parts / 60);
    const seconds = ((count - minutes * 60 * parts) / parts).toFixed(data.decimals);
    const two = (value) => (value < 10 ? "0" : "") + value;
    return `${time < 0 ? "-" : ""}${Math.floor(minutes / 60)}:${two(minutes % 60)}:${two(seconds)}`;
  }

  // The same scale as in the figures.
  function colour(idle) {
    const at = Math.min(idle / data.top, 1) * (stops.length - 1);
    const low = Math.min(Math.floor(at), stops.length - 2);
    return `rgb(${stops[low].map((value, n) => Math.round(value + (at - low) * (stops[low + 1][n] - value)))})`;
  }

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
    if (neglected.has(node)) return Infinity;
    const gap = data.gaps[node][reaching(data.gaps[node], time)];
    return gap ? Math.max(0, time - gap[0]) : 0;
  }

  function position(visits, time) {
    const next = Math.min(reaching(visits, time), visits.length - 1);
    const [arrival, , node] = visits[next];
    if (next === 0 || time >= arrival) return places[node];
    const [, departure, source] = visits[next - 1];
    const share = (time - departure) / (arrival - departure);
    return places[source].map((value, axis) => value + share * (places[node][axis] - value));
  }

  const roads = data.edges.map(([source, target]) => `M${places[source]}L${places[target]}`);
  shape("path", { d: roads.join(""), stroke: "#bbb", "stroke-width": radius / 5 });
  const dots = data.nodes.map((name, node) => {
    const [cx, cy] = places[node];
    const rim = places.length > 1000 ? 0 : radius / 10;
    const dot = shape("circle", { cx, cy, r: radius, stroke: "#333", "stroke-width": rim });
    shape("title", {}, dot, name);
    return dot;
  });
  data.nodes.forEach((name, node) => {
    const [x, y] = places[node];
    const anchor = x < 10 ? "start" : x > right * 100 - 10 ? "end" : "middle";
    if (data.named) shape("text", { x, y: y - radius - 0.8, "text-anchor": anchor }, svg, name.slice(0, 14));
  });
  const withDeadlines = data.deadlines.some((deadline) => deadline !== null);
  const rows = Array.from({ length: data.listed }, () => {
    const row = byId("idleness").insertRow();
    for (let column = 0; column < (withDeadlines ? 3 : 2); column++) row.insertCell();
    return row;
  });
  const agents = data.agents.map((name, agent) => {
    const marker = shape("g", { class: "agent" });
    const fill = data.colours[agent % data.colours.length];
    const half = 1.2 + 1.1 * Math.min(name.length, 8);
    // A flag whose tip is the agent's place.
    const outline = `M0,0 L1.2,2 H${half} V7 H${-half} V2 H-1.2 Z`;
    shape("path", { d: outline, fill, stroke: "#fff", "stroke-width": 0.3 }, marker);
    shape("text", { y: 5.8, "text-anchor": "middle" }, marker, name.slice(0, 8));
    if (!data.stops[agent].length) marker.remove();
    return marker;
  });

  function list(idle) {
    const order = [...idle.keys()];
    if (data.listed < order.length) order.sort((a, b) => (idle[a] === idle[b] ? a - b : idle[b] - idle[a]));
    rows.forEach((row, place) => {
      const [node, [name, value, due]] = [order[place], row.cells];
      name.textContent = data.nodes[node];
      value.textContent = idle[node] === Infinity ? "never visited" : text(idle[node]);
      if (due) due.textContent = data.deadlines[node] === null ? "-" : text(data.deadlines[node]);
      row.className = data.deadlines[node] !== null && idle[node] > data.deadlines[node] + 1e-7 ? "late" : "";
    });
  }

  let [now, playing, lastFrame] = [data.begin, false, null];

  function show(time) {
    now = Math.min(Math.max(time, data.begin), data.end);
    slider.value = now;
    byId("clock").textContent = text(now);
    const idle = data.nodes.map((_, node) => idleness(node, now));
    dots.forEach((dot, node) => dot.setAttribute("fill", neglected.has(node) ? "#ccc" : colour(idle[node])));
    list(idle);
    agents.forEach((marker, agent) => {
      if (marker.parentNode) marker.setAttribute("transform", `translate(${position(data.stops[agent], now)})`);
    });
  }

  function frame(stamp) {
    if (playing && lastFrame !== null) show(now >= data.end ? data.begin : now + ((stamp - lastFrame) / 1000) * data.pace * byId("pace").value);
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
