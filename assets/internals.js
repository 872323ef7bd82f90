// All that the scripts know of the private or undocumented parts of Dash and Plotly.
//
// No other script may use such a part. pyproject.toml allows only the versions that this file was tried
// with: before you raise them, run tests/pages/test_internals.py. docs/performance.md says what each part saves.

(function (app) {
  // The status with which a callback says "no update".
  const NO_CONTENT = 204;

  // Hands each of Dash's requests for a callback to `decide`, which returns a promise of its response.
  //
  // `decide` gets:
  //   callback  a text that is the same in all requests for one callback
  //   outputs   the elements that the answer will fill, with null for an output that has none, such as a store
  //   send()    sends the request, and returns a promise of the response
  //   skip()    returns a response that leaves the page as it is
  //
  // Private: Dash calls the global fetch, for the path _dash-update-component, with a JSON body that names
  // the outputs. Why: Dash's own hook, request_pre, can neither delay a request nor drop it.
  function interceptCallbacks(decide) {
    const browserFetch = window.fetch.bind(window);
    window.fetch = function (url, settings) {
      const send = () => browserFetch(url, settings);
      if (!String(url).includes("_dash-update-component")) return send();
      const { output, outputs } = JSON.parse(settings.body);
      // There may be one output or a list of them, and an output with a wildcard is a list again.
      const ids = [outputs].flat(2).map(({ id }) => window.dash_component_api.stringifyId(id));
      return decide({
        callback: JSON.stringify([output, outputs]),
        outputs: ids.map((id) => document.getElementById(id)),
        send,
        skip: () => new Response(null, { status: NO_CONTENT }),
      });
    };
  }

  // The elements of the page that wait for a callback's answer.
  //
  // Private: Dash marks them with data-dash-is-loading, which is meant for style sheets, and does so while
  // a request is held back too. Why: Dash has no function that says what is loading.
  function loadingElements() {
    return [...document.querySelectorAll("main [data-dash-is-loading=true]")];
  }

  // Resolves once window.Plotly is there.
  //
  // Private: the path at which Dash serves Plotly's bundle. Why: only dcc.Graph loads it otherwise, and
  // graph.js does without that. This way it is also fetched while the server works on its first answer.
  const plotlyLoaded = new Promise((resolve) => {
    document.addEventListener("DOMContentLoaded", () => {
      const script = document.createElement("script");
      script.src = `${app.root()}_dash-component-suites/plotly/package_data/plotly.min.js`;
      script.onload = resolve;
      document.head.append(script);
    });
  });

  // The rectangle between a graph's axes, in pixels of the window.
  //
  // Private: Plotly covers it with an element of the class nsewdrag. Why: pinch.js must know where on the
  // axes a finger is, and the layout does not tell, since the margins grow with the labels.
  function plotArea(graph) {
    return graph.querySelector(".nsewdrag").getBoundingClientRect();
  }

  // A tree from Static in components/elements.py, as plain React elements.
  function reactElement(node) {
    if (node === null || typeof node !== "object") return node;
    if (Array.isArray(node)) return React.createElement(React.Fragment, null, ...node.map(reactElement));
    if (node.type === "Static") return reactElement(node.props.tree ?? null);
    if (node.type === "Graph") return React.createElement(app.Graph, { ...node.props, key: node.props.name });
    const { children = null, ...attributes } = node.props;
    if (node.type === "FoldBody") return React.createElement("div", { className: "stack" }, reactElement(children));
    return React.createElement(node.type.toLowerCase(), attributes, reactElement(children));
  }

  // The browser's half of Static, a Dash component that has no package of its own.
  //
  // Private: Dash sends a component as { type, props }, looks it up as window[namespace][type], and
  // shares its React as a global.
  // Why: Dash spends time on every component with each change, and this makes a whole card a single one.
  app.Static = ({ tree }) => reactElement(tree ?? null);

  // The browser's half of FoldBody. It stays empty until the <details> around it is first opened.
  //
  // Private: as for Static. Also, Dash hands over the children as they were laid out, and as they are now
  // only after a change of props: hence `opened` is a prop, and not React's state.
  // Why: most of a page's controls are in closed folds, and each that is drawn slows every change.
  app.FoldBody = function ({ children, opened, setProps }) {
    const body = React.useRef();
    // A callback may send a new body, without `opened`, into a fold that is open.
    const isDrawn = React.useRef(false);
    if (opened) isDrawn.current = true;
    React.useEffect(() => {
      const fold = body.current.parentElement;
      const draw = () => setProps({ opened: true });
      if (fold.open) draw();
      else fold.addEventListener("toggle", draw, { once: true });
      return () => fold.removeEventListener("toggle", draw);
    }, []);
    return React.createElement("div", { className: "stack", ref: body }, isDrawn.current ? children : null);
  };

  app.internals = { interceptCallbacks, loadingElements, plotlyLoaded, plotArea };
})(window.windprofile);
