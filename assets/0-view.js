// The view: the link's query as an object of texts. The address bar and the store "view" follow it.
// Dash loads scripts in order of name, and the others build on this one.

window.windprofile = window.windprofile || {};
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.windprofile = window.dash_clientside.windprofile || {};

(function (app, callbacks) {
  app.view = null;
  app.setProps = (id, props) => window.dash_clientside.set_props(id, props);

  function queryString(view) {
    const readable = (text) =>
      encodeURIComponent(text).replace(/%3A/g, ":").replace(/%2C/g, ",").replace(/%2F/g, "/");
    const pairs = Object.entries(view).map(([key, text]) => `${readable(key)}=${readable(text)}`);
    return pairs.length ? `?${pairs.join("&")}` : "";
  }
  app.queryString = queryString;

  // The ids of the stores that the open page's callbacks follow, and the dataset that the side panel shows.
  let pageStores = [];
  let dataset = null;

  // Dash drops an answer once a newer request is out, so a figure would stand still while a slider
  // is dragged. A slider therefore waits for each answer, though not for ever: a request may fail.
  const PATIENCE_MS = 1500;
  // The timer of that wait, while a view is unanswered.
  let unanswered = null;
  // Whether the view has changed again in the meantime.
  let behind = false;

  app.answered = function () {
    clearTimeout(unanswered);
    unanswered = null;
    if (behind) publish();
    else requestAnimationFrame(() => setTimeout(followWithShell));
  };

  // The side panel waits until the page's answer is painted, unless that takes long.
  const SHELL_AFTER_MS = 400;
  let shellDue = null;

  function followWithShell() {
    if (shellDue !== null) updateShell();
  }

  // Every hop through Dash's store costs time, so the page is asked first and directly.
  function publish() {
    const view = app.view;
    clearTimeout(unanswered);
    unanswered = setTimeout(app.answered, PATIENCE_MS);
    behind = false;
    pageStores.forEach((id) => app.setProps(id, { data: view }));
    app.showCompareControl();
    if (document.getElementById("failure")?.hidden === false) app.setProps("failure", { hidden: true });
    clearTimeout(shellDue);
    shellDue = setTimeout(updateShell, SHELL_AFTER_MS);
  }

  // Asks again about the same view: for the shell and the closing cards, and with `page` for the rest too.
  app.redraw = function ({ page = true } = {}) {
    const stores = page ? [...pageStores, "view"] : ["view"];
    stores.forEach((id) => app.setProps(id, { data: { ...app.view } }));
  };

  // The name of the open page's command.
  app.pageName = () => JSON.parse(document.querySelector("nav[data-pages]").dataset.pages)[location.pathname];

  // The path under which the dashboard is served, with a slash at its end. This script is in assets/ there.
  const ROOT = new URL("..", document.currentScript.src).pathname;
  app.root = () => ROOT;
  app.api = (path) => `${app.root()}api/${path}`;

  // Opens the page at `path`. dcc.Location hears of it as it does of the browser's Back and Forward.
  app.go = function (path, view) {
    history.pushState({}, "", app.root() + path.slice(1) + queryString(view));
    window.dispatchEvent(new PopStateEvent("popstate"));
    window.scrollTo(0, 0);
  };

  function updateShell() {
    clearTimeout(shellDue);
    shellDue = null;
    app.setProps("view", { data: app.view });
    if ((app.view.data || "") !== dataset) {
      dataset = app.view.data || "";
      app.setProps("dataset-id", { data: { data: dataset } });
    }
    for (const link of document.querySelectorAll("nav[data-pages] a")) {
      link.search = queryString(app.viewAt(link.pathname, app.view));
      link.classList.toggle("current", link.pathname === location.pathname);
    }
    app.showInControls();
    app.showCompareControl();
  }

  // Changes of the same keys that follow each other this quickly, as in a drag, are one step for Back.
  const ONE_STEP_MS = 1500;
  let lastStep = { keys: "", at: -Infinity };

  // Neither way of writing is a navigation, so Dash does not rebuild the page.
  function writeLink(keys, isStep) {
    const link = location.pathname + queryString(app.view);
    const step = { keys: keys.join(), at: performance.now() };
    const goesOn = step.keys === lastStep.keys && step.at - lastStep.at < ONE_STEP_MS;
    if (isStep && !goesOn) history.pushState({}, "", link);
    else history.replaceState(history.state, "", link);
    if (isStep) lastStep = step;
  }

  // In a patch, null removes a key, and "test.*" every key under "test.". "@" is a page to go to.
  // `redraw: false` changes only the link. A `paced` change, a slider's, waits for the last answer.
  // `byUser: false` marks the change as suggested, so that a later suggestion may replace it.
  // Back undoes a change by itself if it is a `step`, and else together with the one before it.
  app.update = function ({ "@": path, ...patch }, settings = {}) {
    const { redraw = true, paced = false, byUser = true, step = redraw } = settings;
    if (path) app.leavePage(app.view);
    let view = path ? app.viewAt(app.root() + path.slice(1), app.view) : { ...app.view };
    const remove = (prefix) =>
      Object.keys(view).filter((key) => key.startsWith(prefix)).forEach((key) => delete view[key]);
    if (!Object.keys(patch).every(app.keepsZoom)) remove("zoom.");
    if (redraw) delete view.cancel;
    for (const [key, text] of Object.entries(patch)) {
      // A pin's name may end in an asterisk too.
      const isWildcard = key.endsWith(".*") && text === null && !(key in view);
      if (isWildcard) remove(key.slice(0, -1));
      else if (text === null) delete view[key];
      else view[key] = text;
    }
    if (byUser) view = app.claimed(view, Object.keys(patch), { isMove: Boolean(path) });
    if (path) return app.move(path, view);
    if (queryString(view) === queryString(app.view)) return;
    app.view = view;
    writeLink(Object.keys(patch), step);
    if (paced && app.preview(publish)) return;
    if (paced && unanswered) behind = true;
    else if (redraw) publish();
  };

  app.openDataset = async function (id) {
    const isNew = id !== app.view.data;
    const patch = { data: id };
    let suggested = {};
    if (isNew) {
      for (const key of app.keysOfDataset(app.view)) patch[key] = null;
      suggested = await app.suggestion(location.pathname, { ...app.view, ...patch }, { anew: true });
    }
    dataset = null; // Even the same id may have a new name.
    app.update({ ...patch, ...suggested }, { byUser: false });
    updateShell();
  };

  const fromLink = () => Object.fromEntries(new URLSearchParams(location.search));
  let page = null;

  // A promise while the link of a first visit is being completed, which nothing may read before.
  app.arrival = null;

  // Going back or forward within one page.
  callbacks.readLink = function () {
    if (app.arrival) return app.arrival.then(callbacks.readLink);
    lastStep = { keys: "", at: -Infinity };
    if (page !== location.pathname) pageStores = [];
    app.view = fromLink();
    publish();
  };

  // Dash has not seen the steps, so it takes a return to the link that it last read for no change.
  window.addEventListener("popstate", () => {
    if (page === location.pathname) callbacks.readLink();
  });

  callbacks.startPage = function (storeIds) {
    if (app.arrival) return app.arrival.then(() => callbacks.startPage(storeIds));
    page = location.pathname;
    pageStores = storeIds;
    app.view = fromLink();
    setTimeout(updateShell);
    return storeIds.map(() => app.view);
  };
})(window.windprofile, window.dash_clientside.windprofile);
