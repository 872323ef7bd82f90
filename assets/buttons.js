// Buttons that change the view, by the data attributes that components/elements.py gives them.

(function (app) {
  const holds = ([from, to], angle) =>
    from < to ? angle >= from && angle < to : angle >= from || angle < to;
  const arcs = (text) =>
    (text || "").split(",").map((arc) => arc.split(/[:–-]/).map(parseFloat))
      .filter((arc) => arc.length === 2 && arc.every(Number.isFinite));

  // The kept sectors with one wedge added, or taken out if its middle was kept.
  function toggledSectors(text, [wedge]) {
    const kept = arcs(text);
    const middle = ([from, to]) => (from + (to > from ? to : to + 360)) / 2 % 360;
    const isKept = (angle) => kept.some((arc) => holds(arc, angle));
    const cuts = [...new Set([...kept, wedge].flat().map((angle) => angle % 360))].sort((a, b) => a - b);
    const inside = cuts.map((cut, i) => {
      const angle = middle([cut, cuts[(i + 1) % cuts.length]]);
      return holds(wedge, angle) ? !isKept(middle(wedge)) : isKept(angle);
    });
    const changes = cuts.map((cut, i) => [cut, inside[i]]).filter(([, on], i) => on !== inside.at(i - 1));
    const joined = changes.flatMap(([cut, on], i) => (on ? [`${cut}:${changes[(i + 1) % changes.length][0]}`] : []));
    return joined.join(",") || null;
  }

  const ACTIONS = {
    sets: (text) => JSON.parse(text),
    toggles(text) {
      const [key, item, shown] = JSON.parse(text);
      const chosen = app.view[key]?.split(",").filter(Boolean) ?? shown;
      const next = chosen.includes(item) ? chosen.filter((other) => other !== item) : [...chosen, item];
      return { [key]: next.join(",") || null };
    },
    sector: (text) => ({ sector: toggledSectors(app.view.sector, arcs(text)) }),
    step(text) {
      const [key, by] = text.split(" ");
      const last = Number(app.hints[`last-${key}`]) || Infinity;
      const now = Math.min(Number(app.view[key]) || 1, last);
      return { [key]: String(Math.min(Math.max(now + Number(by), 1), last)) };
    },
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    if (!button) return;
    if (button.id === "panel-button") {
      button.setAttribute("aria-expanded", document.body.classList.toggle("panel-open"));
    }
    const action = Object.keys(ACTIONS).find((name) => name in button.dataset);
    if (action) app.update(ACTIONS[action](button.dataset[action]));
  });
})(window.windprofile);
