// Passing a view on: as a link, a recipe, lines of Python or one download.

(function (app) {
  const REPEAT = `<div class="stack">
    <div class="offer"><button class="primary" data-get="recipe">Download recipe</button>
      <p>This view as a small file. Drop it on the page, or give it to <code>windprofile run</code>.</p></div>
    <div class="offer"><button class="primary" data-get="bundle">Download everything</button>
      <p>The recipe, this page’s numbers, tables and figures, and any records behind them, zipped.</p></div>
    <h3>Show as Python</h3><pre tabindex="0"></pre>
    <div class="chips"><button class="chip" name="copy">Copy the lines</button></div></div>`;

  async function repeat() {
    const page = app.pageName();
    const dialog = app.dialogOfView("", "Repeat this view", REPEAT);
    for (const get of dialog.querySelectorAll("[data-get]")) {
      get.onclick = () => app.download(get, app.ofView(`pages/${page}/${get.dataset.get}`));
    }
    const python = await app.requestJson(app.ofView(`pages/${page}/python`));
    if (!python) return;
    dialog.querySelector("pre").textContent = python.lines;
    const copy = dialog.querySelector("[name=copy]");
    copy.onclick = () => app.copy(copy, python.lines);
    for (const [what, name] of Object.entries(python.needs)) {
      const get = document.createElement("button");
      get.className = "chip";
      get.textContent = `Download ${name}`;
      get.dataset.download = what;
      copy.parentElement.append(get);
    }
  }

  // The server says how the view's uploads can be named to others.
  async function copyLink(button) {
    const answer = await app.requestJson(app.ofView("links", { page: app.pageName() }), { method: "POST" });
    if (!answer) return;
    button.dataset.link = location.origin + location.pathname + app.queryString(answer.view);
    app.copy(button, button.dataset.link);
  }

  document.addEventListener("click", ({ target }) => {
    if (target.id === "repeat") repeat();
    if (target.id === "copy-link") copyLink(target);
  });
})(window.windprofile);
