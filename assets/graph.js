// A Plotly graph within a Static tree. Dash's own costs several trips through its store for each change.

(function (app) {
  // Fetched as the page opens, while the server works on its first answer.
  const loaded = new Promise((done) => {
    document.addEventListener("DOMContentLoaded", () => {
      const src = `${app.root()}_dash-component-suites/plotly/package_data/plotly.min.js`;
      document.head.append(Object.assign(document.createElement("script"), { src, onload: done }));
    });
  });

  function draw(graph, { figure, config, name, panel }) {
    const isNew = !graph._fullLayout;
    window.Plotly.react(graph, figure.data, { ...figure.layout, autosize: true }, config);
    if (!isNew) return;
    graph.on("plotly_relayout", (change) => app.keepZoom(graph, name, panel, change));
    graph.on("plotly_click", ({ points }) => app.pickPoint(graph, points[0]));
  }

  function followSize(graph) {
    const observer = new ResizeObserver(() => {
      const drawn = graph._fullLayout;
      const off = drawn && Math.abs(drawn.width - graph.clientWidth) + Math.abs(drawn.height - graph.clientHeight);
      if (off > 2 && graph.clientWidth) window.Plotly.Plots.resize(graph).catch(() => {});
    });
    observer.observe(graph);
    return () => (observer.disconnect(), window.Plotly?.purge(graph));
  }

  app.Graph = function (props) {
    const graph = React.useRef();
    React.useEffect(() => followSize(graph.current), []);
    React.useLayoutEffect(() => {
      let isCurrent = true;
      // Once the rest of the answer is laid out too, and before it is painted.
      loaded.then(() => isCurrent && draw(graph.current, props));
      return () => void (isCurrent = false);
    }, [props.figure]);
    return React.createElement("div", { className: "graph" }, React.createElement("div", { ref: graph }));
  };
})(window.windprofile);
