// The manual beside the page: docs/, as the server renders it.

(function (app) {
  let current = "README";

  async function open(target) {
    const [name, anchor] = target.split("#");
    current = name || current;
    const page = await app.requestJson(`help/${current}`);
    if (!page) return;
    const dialog = app.dialog("manual", "Help", `
      <div class="chips">
        <button class="chip" data-manual="README">Contents</button>
        <button class="chip" data-tour>Take the tour</button>
      </div>
      <article tabindex="0">${page.html}</article>`);
    // What may scroll sideways must be within the keyboard's reach.
    for (const wide of dialog.querySelectorAll("pre, table")) wide.tabIndex = 0;
    dialog.querySelector(`[data-anchor="${CSS.escape(decodeURIComponent(anchor ?? ""))}"]`)?.scrollIntoView();
  }

  document.addEventListener("click", (event) => {
    const method = event.target.closest("[data-manual]")?.dataset.manual;
    if (method) {
      open(method);
      return;
    }
    const href = event.target.closest(".manual a")?.getAttribute("href");
    if (!href || href.includes("://")) return;
    event.preventDefault();
    open(href.replace(".md", ""));
  });
})(window.windprofile);
