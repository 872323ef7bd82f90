// Buttons that change the view, by the data attributes that components/elements.py gives them.

(function (app) {
  // An arc runs clockwise from its first angle to its second, in degrees, and may cross north.
  function holds([from, to], angle) {
    if (from < to) return angle >= from && angle < to;
    return angle >= from || angle < to;
  }

  function middle([from, to]) {
    const end = to > from ? to : to + 360;
    return ((from + end) / 2) % 360;
  }

  // The arcs in a text such as "10:30,350:5". Any that cannot be read is left out.
  function arcs(text) {
    return (text || "").split(",")
      .map((arc) => arc.split(/[:–-]/).map(parseFloat))
      .filter((arc) => arc.length === 2 && arc.every(Number.isFinite));
  }

  // The kept sectors with one wedge added, or taken out if its middle was kept. Null for all or none.
  function toggledSectors(text, wedge) {
    const kept = arcs(text);
    const wasKept = (angle) => kept.some((arc) => holds(arc, angle));
    const isKept = (angle) => (holds(wedge, angle) ? !wasKept(middle(wedge)) : wasKept(angle));
    const after = (list, i) => list[(i + 1) % list.length];

    // Cut the circle at every end of an arc, so that each piece is kept whole or not at all.
    const ends = [...kept, wedge].flat().map((angle) => angle % 360);
    const cuts = [...new Set(ends)].sort((a, b) => a - b);
    const pieces = cuts.map((from, i) => ({ from, kept: isKept(middle([from, after(cuts, i)])) }));
    // Join each piece to the one before it, if both are kept or both are not.
    const joined = pieces.filter((piece, i) => piece.kept !== pieces.at(i - 1).kept);
    const sectors = joined.flatMap((piece, i) => (piece.kept ? [`${piece.from}:${after(joined, i).from}`] : []));
    return sectors.join(",") || null;
  }

  // By data attribute: from its text to the change of the view.
  const ACTIONS = {
    sets: (text) => JSON.parse(text),
    toggles(text) {
      const [key, item, shown] = JSON.parse(text);
      const chosen = app.view[key]?.split(",").filter(Boolean) ?? shown;
      const next = chosen.includes(item) ? chosen.filter((other) => other !== item) : [...chosen, item];
      return { [key]: next.join(",") || null };
    },
    sector: (text) => ({ sector: toggledSectors(app.view.sector, arcs(text)[0]) }),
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
    if (!action) return;
    // The key "#" is no option: it names the element in which the change will show.
    const { "#": place, ...patch } = ACTIONS[action](button.dataset[action]);
    app.update(patch);
    if (place) document.getElementById(place)?.scrollIntoView({ behavior: "smooth" });
  });
})(window.windprofile);
