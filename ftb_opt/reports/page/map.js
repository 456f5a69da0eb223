// The map of a network, on which links and sites can be failed. Labels only ever become text nodes.
"use strict";
(() => {
  const svg = document.getElementById("map");
  if (!svg) return;
  const net = JSON.parse(document.getElementById("network").textContent);
  const MARGIN = 45, MOST_NAMES = 150, MOST_LISTED = 30;
  const failedLinks = new Set(), failedSites = new Set();
  const hasTerminals = net.sides.includes(-1);
  const size = [0, 0];
  for (const point of net.points.concat(net.links.flatMap((link) => link.line))) {
    size[0] = Math.max(size[0], point[0]);
    size[1] = Math.max(size[1], point[1]);
  }
  const view = { scale: 1, x: 0, y: 0 };
  let cutOff = [], drag = null;

  function add(parent, kind, attributes = {}, text = "") {
    const element = parent.appendChild(document.createElementNS(svg.namespaceURI, kind));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return element;
  }

  function switchable(parent, attributes, name, failed, number) {
    const group = add(parent, "g", { ...attributes, tabindex: 0, role: "button" });
    const toggle = () => {
      if (!failed.delete(number)) failed.add(number);
      update();
    };
    add(group, "title", {}, name);
    group.addEventListener("click", () => drag?.hasMoved || toggle());
    group.addEventListener("keydown", (event) => event.key === "Enter" && toggle());
    return group;
  }

  const plane = add(svg, "g"), [below, above, top] = [0, 1, 2].map(() => add(plane, "g")), names = add(svg, "g");
  const links = net.links.map((link, number) => {
    const d = `M${link.line.join("L")}`;
    if (link.role === "unused") return add(below, "path", { d, class: "unused" });
    const group = switchable(above, { class: link.role, "data-link": number }, link.name, failedLinks, number);
    add(group, "path", { d, class: "grip" });
    add(group, "path", { d, class: "line" });
    return group;
  });
  // A site is a line of no length, whose round ends keep their size under any zoom.
  const sites = net.points.map((point, number) => {
    const group = switchable(top, { class: "site", "data-site": number }, net.names[number], failedSites, number);
    group.classList.toggle("terminal", hasTerminals && net.sides[number] >= 0);
    group.classList.toggle("source", net.sources.includes(number));
    for (const part of net.placed[number] ? ["dot"] : ["dot", "hole"]) {
      add(group, "path", { d: `M${point}h0.001`, class: part });
    }
    return group;
  });
  svg.classList.toggle("dense", sites.length > MOST_NAMES);

  const isDown = (link, number) => failedLinks.has(number) || link.ends.some((end) => failedSites.has(end));

  // What reaches no living source is cut off. Without sources, the piece that holds the most counts as the network.
  function findCutOff() {
    const parent = net.points.map((_, site) => site);
    const root = (site) => {
      while (parent[site] !== site) site = parent[site] = parent[parent[site]];
      return site;
    };
    net.links.forEach((link, number) => {
      if (link.role === "unused" || isDown(link, number)) return;
      const [a, b] = link.ends.map(root);
      parent[Math.max(a, b)] = Math.min(a, b);
    });
    const living = [...parent.keys()].filter((site) => net.sides[site] >= 0 && !failedSites.has(site));
    if (net.sources.length) {
      const fed = new Set(net.sources.filter((site) => !failedSites.has(site)).map(root));
      return living.filter((site) => !fed.has(root(site)));
    }
    const counts = parent.map(() => 0), best = new Map();
    for (const site of living) counts[root(site)] += 1;
    const standing = (site) => counts[root(site)] * parent.length - root(site);
    for (const site of living) best.set(net.sides[site], Math.max(best.get(net.sides[site]) ?? 0, standing(site)));
    return living.filter((site) => standing(site) < best.get(net.sides[site]));
  }

  function listed(texts) {
    const more = texts.length - MOST_LISTED;
    return texts.slice(0, MOST_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
  }

  function update() {
    cutOff = findCutOff();
    const isCut = new Set(cutOff), noun = hasTerminals ? "terminal" : "site";
    net.links.forEach((link, number) => {
      if (link.role !== "unused") links[number].classList.toggle("failed", isDown(link, number));
    });
    sites.forEach((site, number) => {
      site.classList.toggle("failed", failedSites.has(number));
      site.classList.toggle("cut", isCut.has(number));
    });
    const lost = [
      ...[...failedSites].map((site) => `site ${net.names[site]}`),
      ...[...failedLinks].map((link) => net.links[link].name),
    ];
    const effect = document.getElementById("effect"), count = `${cutOff.length} ${noun}${cutOff.length > 1 ? "s" : ""}`;
    const drawn = net.demand && cutOff.reduce((sum, site) => sum + net.demand[site], 0);
    const demand = net.demand ? ` with a demand of ${Number(drawn.toPrecision(12))}` : "";
    effect.textContent =
      (lost.length ? `Failed: ${listed(lost)}. ` : "Nothing has failed. ") +
      (cutOff.length
        ? `Cut off: ${count}${demand}: ${listed(cutOff.map((site) => net.names[site]))}.`
        : "Nothing is cut off.");
    effect.className = cutOff.length ? "bad" : "good";
    placeNames();
  }

  // Each name takes the first side of its site where it covers no other name or site. Without one it is left out.
  function placeNames() {
    const { width, height } = svg.getBoundingClientRect();
    const at = (site) => [view.x + net.points[site][0] * view.scale, view.y + net.points[site][1] * view.scale];
    const isInside = ([left, upper, right, lower]) => left >= 0 && upper >= 0 && right <= width && lower <= height;
    const isVisible = (site) => isInside([...at(site), ...at(site)]);
    const visible = [...sites.keys()].filter(isVisible);
    const terminals = visible.filter((site) => hasTerminals && net.sides[site] >= 0);
    const noted = [...failedSites, ...net.sources, ...cutOff, ...terminals];
    const named = [...new Set([...noted.filter(isVisible), ...(visible.length <= MOST_NAMES ? visible : [])])];
    named.length = Math.min(named.length, visible.length <= MOST_NAMES ? MOST_NAMES : MOST_LISTED);
    const taken = named.map(at).map(([x, y]) => [x - 5, y - 5, x + 5, y + 5]);
    const isFree = (a) => !taken.some((b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]);
    names.replaceChildren();
    const texts = named.map((site) => add(names, "text", {}, net.names[site].slice(0, 40)));
    texts.map((text) => text.getBBox()).forEach((own, number) => {
      const [x, y] = at(named[number]);
      const lefts = [x + 6, x - 6 - own.width, x - own.width / 2];
      const uppers = [y - 6 - own.height, y + 6, y - own.height / 2];
      const boxes = uppers.flatMap((upper) => lefts.map((left) => [left, upper, left + own.width, upper + own.height]));
      const box = boxes.find((each) => isInside(each) && isFree(each));
      if (!box) return texts[number].remove();
      taken.push(box);
      texts[number].setAttribute("transform", `translate(${box[0] - own.x} ${box[1] - own.y})`);
    });
  }

  function move(change) {
    Object.assign(view, change);
    plane.setAttribute("transform", `translate(${view.x} ${view.y}) scale(${view.scale})`);
    placeNames();
  }

  function fit() {
    const { width, height } = svg.getBoundingClientRect();
    const scale = Math.min((width - 2 * MARGIN) / (size[0] || 1), (height - 2 * MARGIN) / (size[1] || 1));
    move({ scale, x: (width - size[0] * scale) / 2, y: (height - size[1] * scale) / 2 });
  }

  function zoom(factor) {
    const { width, height } = svg.getBoundingClientRect();
    const [x, y] = [width / 2, height / 2];
    move({ scale: view.scale * factor, x: x - (x - view.x) * factor, y: y - (y - view.y) * factor });
  }

  function fail(someLinks, someSites) {
    failedLinks.clear();
    failedSites.clear();
    someSites.forEach((site) => failedSites.add(site));
    someLinks.forEach((link) => isDown(net.links[link], link) || failedLinks.add(link));
    update();
  }

  svg.addEventListener("pointerdown", (event) => (drag = { x: event.clientX, y: event.clientY, hasMoved: false }));
  svg.addEventListener("pointermove", (event) => {
    if (!drag || !event.buttons) return;
    const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y];
    if (!drag.hasMoved && Math.hypot(dx, dy) < 4) return;
    drag = { x: event.clientX, y: event.clientY, hasMoved: true };
    move({ x: view.x + dx, y: view.y + dy });
  });
  const actions = { mend: () => fail([], []), in: () => zoom(1.6), out: () => zoom(1 / 1.6) };
  for (const button of document.querySelectorAll("button")) {
    button.addEventListener("click", () => {
      const { spot, set } = button.dataset;
      if (set) return fail([...failedLinks, ...net.sets[set]], [...failedSites]);
      if (!spot) return actions[button.id]();
      fail(net.spots[spot].links, net.spots[spot].nodes);
      fit();
      svg.parentElement.scrollIntoView();
    });
  }
  window.addEventListener("resize", fit);
  fit();
  update();
})();
