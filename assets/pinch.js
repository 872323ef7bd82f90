// Figures on a touch screen: one finger scrolls the page, and two zoom and move the figure.

(function (app) {
  // Fingers closer than this along an axis say nothing about its scale.
  const APART_PX = 40;
  let pinch = null;

  const graphOf = (touch) => touch.target.closest?.(".js-plotly-plot");

  // Where two fingers are along an axis, as shares of its length.
  function shares(graph, touches, name) {
    const box = graph.querySelector(".nsewdrag").getBoundingClientRect();
    const along = (touch) =>
      name === "x" ? (touch.clientX - box.left) / box.width : (box.bottom - touch.clientY) / box.height;
    const [a, b] = [...touches].map(along);
    return { middle: (a + b) / 2, apart: Math.abs(a - b) * (name === "x" ? box.width : box.height) };
  }

  function begin(graph, touches) {
    const axes = ["x", "y"].map((name) => {
      const axis = graph._fullLayout[`${name}axis`];
      return { name, axis, range: axis.range.map((end) => axis.r2l(end)), ...shares(graph, touches, name) };
    });
    return { graph, axes, change: null, drawing: false };
  }

  // What lay between the fingers stays between them. A map keeps one scale on both axes.
  function limits({ graph, axes }, touches) {
    const now = axes.map(({ name }) => shares(graph, touches, name));
    const distance = (pair) => Math.max(Math.hypot(pair[0].apart, pair[1].apart), APART_PX);
    const change = {};
    axes.forEach(({ name, axis, range: [low, high], middle, apart }, i) => {
      const own = apart < APART_PX ? 1 : apart / Math.max(now[i].apart, APART_PX);
      const span = (high - low) * (graph.layout.yaxis.scaleanchor ? distance(axes) / distance(now) : own);
      const start = low + middle * (high - low) - now[i].middle * span;
      change[`${name}axis.range[0]`] = axis.l2r(start);
      change[`${name}axis.range[1]`] = axis.l2r(start + span);
    });
    return change;
  }

  // A mouse goes back with a double click, whose first half would select a cell here.
  function offerReset(graph) {
    if (graph.querySelector(".reset-zoom")) return;
    const button = Object.assign(document.createElement("button"), {
      type: "button", className: "chip reset-zoom", textContent: "Reset zoom",
    });
    const keys = `zoom.${graph.closest(".card").id.replace("card-", "")}.`;
    button.dataset.sets = JSON.stringify({ [`${keys}*`]: null });
    // Most changes of the view end a zoom. This one has yet to reach the view.
    const before = app.view;
    graph.on("plotly_react", function withdraw() {
      if (app.view === before || Object.keys(app.view).some((key) => key.startsWith(keys))) return;
      button.remove();
      graph.removeListener("plotly_react", withdraw);
    });
    graph.append(button);
  }

  // Plotly never sees a touch, since it would take a single finger for a zoom, and a phone has
  // little else to scroll by. A tap still reaches it, as a mouse's click.
  function touched(event) {
    const graph = graphOf(event);
    if (!graph) return;
    event.stopPropagation();
    const touches = event.touches;
    if (touches.length === 2 && [...touches].every((touch) => graphOf(touch) === graph)) {
      if (pinch?.graph !== graph) return void (pinch = begin(graph, touches));
      const current = Object.assign(pinch, { change: limits(pinch, touches) });
      if (current.drawing) return;
      current.drawing = true;
      // Unlike relayout, update does not rewrite the link with every frame.
      requestAnimationFrame(() => {
        current.drawing = false;
        if (current === pinch) window.Plotly.update(graph, {}, current.change);
      });
    } else if (pinch) {
      const done = pinch;
      pinch = null;
      if (!done.change) return;
      window.Plotly.relayout(done.graph, done.change);
      offerReset(done.graph);
    }
  }

  for (const name of ["touchstart", "touchmove", "touchend", "touchcancel"]) {
    document.addEventListener(name, touched, { capture: true, passive: true });
  }
})(window.windprofile);
