// Figures on a touch screen: one finger scrolls the page, and two zoom and move the figure.

(function (app) {
  // Fingers closer than this along an axis say nothing about its scale.
  const APART_PX = 40;
  let pinch = null;

  const graphOf = (touch) => touch.target.closest?.(app.GRAPH);

  // Two fingers along the axis `name`: their middle as a share of its length, and their distance in pixels.
  function fingers(graph, touches, name) {
    const box = app.internals.plotArea(graph);
    const length = name === "x" ? box.width : box.height;
    const fromStart = (touch) => (name === "x" ? touch.clientX - box.left : box.bottom - touch.clientY);
    const [first, second] = [...touches].map(fromStart);
    return { middle: (first + second) / 2 / length, apart: Math.abs(first - second) };
  }

  const onBothAxes = (measure) => ({ x: measure("x"), y: measure("y") });

  function begin(graph, touches) {
    return {
      graph,
      ranges: onBothAxes((name) => app.axisRange(graph, name)),
      start: onBothAxes((name) => fingers(graph, touches, name)),
      change: null,
      drawing: false,
    };
  }

  // The factor by which an axis's span has grown since the pinch began. A map keeps one scale on both axes.
  function growth(graph, start, now, name) {
    if (graph.layout.yaxis.scaleanchor) {
      const distance = ({ x, y }) => Math.max(Math.hypot(x.apart, y.apart), APART_PX);
      return distance(start) / distance(now);
    }
    if (start[name].apart < APART_PX) return 1;
    return start[name].apart / Math.max(now[name].apart, APART_PX);
  }

  // The change of Plotly's layout by which what lay between the fingers stays between them.
  function layoutChange({ graph, ranges, start }, touches) {
    const now = onBothAxes((name) => fingers(graph, touches, name));
    const change = {};
    for (const name of ["x", "y"]) {
      const [low, high] = ranges[name];
      const span = (high - low) * growth(graph, start, now, name);
      const heldValue = low + start[name].middle * (high - low);
      const newLow = heldValue - now[name].middle * span;
      Object.assign(change, app.rangeChange(graph, name, [newLow, newLow + span]));
    }
    return change;
  }

  // A mouse resets the zoom with a double click. The first of two taps would select a cell, hence a button.
  function offerReset(graph) {
    if (graph.querySelector(".reset-zoom")) return;
    const button = Object.assign(document.createElement("button"), {
      type: "button", className: "chip reset-zoom", textContent: "Reset zoom",
    });
    const keys = `zoom.${graph.closest(".card").id.replace("card-", "")}.`;
    button.dataset.sets = JSON.stringify({ [`${keys}*`]: null });
    // The button goes once a later view has no zoom. The present view may not have this zoom yet.
    const before = app.view;
    graph.on("plotly_react", function withdraw() {
      if (app.view === before || Object.keys(app.view).some((key) => key.startsWith(keys))) return;
      button.remove();
      graph.removeListener("plotly_react", withdraw);
    });
    graph.append(button);
  }

  function follow(current, touches) {
    current.change = layoutChange(current, touches);
    if (current.drawing) return;
    current.drawing = true;
    requestAnimationFrame(() => {
      current.drawing = false;
      // Unlike relayout, update does not rewrite the link with every frame.
      if (current === pinch) window.Plotly.update(current.graph, {}, current.change);
    });
  }

  function finish() {
    const { graph, change } = pinch;
    pinch = null;
    if (!change) return;
    window.Plotly.relayout(graph, change);
    offerReset(graph);
  }

  // Plotly never sees a touch, since it would take a single finger for a zoom, and a phone has
  // little else to scroll by. A tap still reaches it, as a mouse's click.
  function touched(event) {
    const graph = graphOf(event);
    // A graph has no layout until it is drawn.
    if (!graph?.layout) return;
    event.stopPropagation();
    const touches = event.touches;
    const isPinching = touches.length === 2 && [...touches].every((touch) => graphOf(touch) === graph);
    if (isPinching && pinch?.graph === graph) follow(pinch, touches);
    else if (isPinching) pinch = begin(graph, touches);
    else if (pinch) finish();
  }

  for (const name of ["touchstart", "touchmove", "touchend", "touchcancel"]) {
    document.addEventListener(name, touched, { capture: true, passive: true });
  }
})(window.windprofile);
